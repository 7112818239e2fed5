import { InputError, unknownName } from "@vspin/base";
import { type Composition, overlay, type Part, type Receptor } from "./compose.ts";
import { Declarations } from "./declare.ts";
import { drawsRandom, type Expression, printExpression, term } from "./equations/expression.ts";
import { holdWhileRefractory, withRefractoryCounter } from "./refractory.ts";
import { type Meaning, Resolver, Scope } from "./scope.ts";
import { Pass } from "./statements.ts";
import type { Assignment, CellProgram, Variant } from "./types.ts";
import { type Unit, uniqueName } from "./unit.ts";

/** A cell's program under one toolchain, with what its model shows to users. */
export interface Assembly {
  program: CellProgram;
  defaults: Record<string, number>;
  recordable: Record<string, string>;
}

interface Synapse {
  receptor: Receptor;
  shape: Unit;
  input: Unit;
  /** The unique name of what the shape hands to the input type. */
  value: string;
}

const given = (value: Expression, constant = false): Meaning => ({ kind: "given", value, constant });

export function assemble(composition: Composition, variant: Variant): Assembly {
  return new Assembler(composition, variant).assemble();
}

/** Joins the components in the order of the board's tick. */
class Assembler {
  private readonly composition: Composition;
  private readonly variant: Variant;
  private readonly cell = new Scope().define("dt", given(term.name("dt"), true));
  private readonly resolver = new Resolver();
  private readonly membrane: Unit;
  private readonly threshold: Unit;
  private readonly additional: Unit;
  private readonly synapses: Synapse[];
  private readonly units: Unit[];
  private readonly declarations: Declarations;

  constructor(composition: Composition, variant: Variant) {
    this.composition = composition;
    this.variant = variant;
    this.membrane = withRefractoryCounter(this.unit(composition.membrane, this.cell), variant);
    this.threshold = this.unit(composition.threshold, this.cell);
    this.additional = this.unit(composition.additional, this.cell);
    this.synapses = composition.receptors.map((receptor) => this.synapse(receptor));
    const perReceptor = this.synapses.flatMap(({ shape, input }) => [shape, input]);
    this.units = [this.membrane, this.threshold, this.additional, ...perReceptor];
    this.declarations = new Declarations(this.cell, this.resolver, this.units);
    this.connectVoltages();
  }

  assemble(): Assembly {
    const onInput = this.synapses.map((synapse) => this.onInput(synapse));
    const step = this.step();
    const onSpike = this.pass();
    for (const unit of this.units) onSpike.equations(unit, "on_spike");
    const values = this.synapses.map(({ value }): [string, "s16.15"] => [value, "s16.15"]);
    const program: CellProgram = {
      ...this.declarations.declared,
      onInput,
      step,
      onSpike: onSpike.finish(),
      formats: [...values, ...this.notes((unit) => unit.component.formats, "formats")],
      typical: this.notes((unit) => unit.component.typical, "typical").map(([name, range]) => [
        name,
        ...range,
      ]),
    };
    return { program, defaults: this.declarations.defaults, recordable: this.recordable() };
  }

  private unit({ component, place }: Part, scope: Scope, receptor?: Receptor): Unit {
    const products = component.rounding ?? this.composition.rounding ?? "floor";
    const old = this.variant === 4;
    const {
      constants = {},
      quirks = [],
      ...equations
    } = (this.variant === "core" && component.on_core) || {};
    return {
      component: overlay(component, old ? (component.toolchain_4 ?? {}) : equations),
      onCore: { constants, quirks },
      place,
      scope,
      receptor,
      rounding: { products, constants: old && products === "floor" ? "truncate" : "nearest" },
      stateFormat: "s16.15",
    };
  }

  private synapse(receptor: Receptor): Synapse {
    const sign = given(term.number(receptor.kind === "excitatory" ? 1 : -1), true);
    const scope = new Scope(this.cell).define("sign", sign);
    const shape: Unit = { ...this.unit(receptor.shape, scope, receptor), stateFormat: "weight" };
    const value = `${receptor.name}.value`;
    scope.define("value", { kind: "temporary", name: value });
    this.cell.define(uniqueName(shape, "value"), { kind: "temporary", name: value });
    return { receptor, shape, input: this.unit(receptor.input, scope, receptor), value };
  }

  /** To a receptor, `v` is the voltage of its own compartment. */
  private connectVoltages(): void {
    for (const [compartment, voltage] of this.composition.compartments) {
      const meaning = this.cell.find(voltage);
      if (meaning?.kind !== "state") {
        throw new InputError(
          `${this.membrane.place}.state`,
          `declare the voltage ${voltage} here, with its first value.`,
        );
      }
      for (const { receptor, shape } of this.synapses) {
        if (receptor.compartment === compartment && !shape.scope.defines("v"))
          shape.scope.define("v", meaning);
      }
    }
  }

  private pass(): Pass {
    return new Pass(this.declarations, this.resolver);
  }

  private onInput({ shape }: Synapse): Assignment[] {
    if (shape.component.on_input === undefined) {
      throw new InputError(shape.place, 'the field "on_input" is missing. Say what an arriving weight does.');
    }
    const pass = this.pass();
    shape.scope.define("weight", { kind: "temporary", name: "weight" });
    pass.assume("weight");
    pass.equations(shape, "on_input");
    return pass.finish();
  }

  private step(): Assignment[] {
    const pass = this.pass();
    for (const { name } of this.declarations.declared.state)
      pass.add(this.made(`sample.${name}`, term.name(name)));
    for (const { shape, value } of this.synapses) pass.add(pass.output(shape, "value", value));
    for (const kind of ["excitatory", "inhibitory"]) {
      const values = this.synapses
        .filter(({ receptor }) => receptor.kind === kind)
        .map(({ value }) => term.name(value));
      pass.add(this.made(`sample.gsyn_${kind.slice(0, 3)}`, term.sum(values)));
    }
    const currents = this.currents(pass);
    const membraneStart = pass.assignments.length;
    pass.advance(this.membrane, currents);
    holdWhileRefractory(this.membrane, this.composition.compartments[0][1], pass.assignments, membraneStart);
    pass.advance(this.threshold);
    pass.add(pass.output(this.threshold, "spike", "spike.fired"));
    for (const { shape } of this.synapses) pass.advance(shape);
    const { sample, state = {} } = this.membrane.component;
    for (const name of sample === "after" ? Object.keys(state) : [])
      pass.add(this.made(`sample.${name}`, term.name(name)));
    return pass.finish();
  }

  /** Adds the currents into each compartment, and returns the assignments that depend on its voltage. */
  private currents(pass: Pass): Assignment[] {
    const currents = [...this.synapses.map(({ input }) => input), this.additional].map((unit) => {
      pass.advance(unit);
      const current = pass.output(unit, "current", `${unit.receptor?.name ?? "additional.input"}.current`);
      pass.add(current);
      return current;
    });
    const totals = this.composition.compartments.map(([compartment], index) => {
      const own = currents.filter((_, i) =>
        i < this.synapses.length ? this.synapses[i].receptor.compartment === compartment : index === 0,
      );
      const terms = [...own.map(({ target }) => target), `injected.${index}`].map(term.name);
      const total = this.made(`${compartment}.total_current`, term.sum(terms));
      for (const name of index === 0 ? ["current", "input"] : [`current_${compartment}`]) {
        this.cell.define(name, { kind: "temporary", name: total.target });
      }
      pass.add(total);
      return total;
    });
    // A draw is made once in a tick, however many stages the membrane's method has.
    return [...currents.filter(({ value }) => !drawsRandom(value)), ...totals];
  }

  private made(target: string, value: Expression): Assignment {
    return {
      target,
      value,
      equation: `${target} = ${printExpression(value)}`,
      rounding: this.membrane.rounding,
    };
  }

  /** What the components say about their names in one field, by unique name. */
  private notes<Note>(of: (unit: Unit) => Record<string, Note> | undefined, field: string): [string, Note][] {
    return this.units.flatMap((unit) =>
      Object.entries(of(unit) ?? {}).flatMap(([name, note]): [string, Note][] => {
        const meaning = unit.scope.find(name);
        if (meaning !== undefined && "name" in meaning) return [[meaning.name, note]];
        // The equations that used an inherited name may have been replaced.
        if (unit.component.extends !== undefined) return [];
        const known = unit.scope.names((other) => "name" in other);
        throw new InputError(`${unit.place}.${field}.${name}`, unknownName("name", name, known));
      }),
    );
  }

  private recordable(): Record<string, string> {
    const units = new Map(this.notes((unit) => unit.component.units, "units"));
    for (const [, voltage] of this.composition.compartments) units.set(voltage, units.get(voltage) ?? "mV");
    for (const { shape, value } of this.synapses) {
      // State that is a shape's whole value has that value's unit.
      const state = uniqueName(shape, String(shape.component.value));
      units.set(state, units.get(state) ?? units.get(value) ?? "nA");
    }
    const synaptic = (kind: string) => {
      const first = this.synapses.find(({ receptor }) => receptor.kind === kind) ?? this.synapses[0];
      return units.get(first.value) ?? "nA";
    };
    const [voltage, ...rest] = this.declarations.declared.state.map(({ name }) => [
      name,
      units.get(name) ?? "",
    ]);
    const sums = [
      ["gsyn_exc", synaptic("excitatory")],
      ["gsyn_inh", synaptic("inhibitory")],
    ];
    return Object.fromEntries([voltage, ...sums, ...rest]);
  }
}
