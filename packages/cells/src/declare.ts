import { InputError } from "@vspin/base";
import { type Expression, equationError, term, walk } from "./equations/expression.ts";
import { parseExpression } from "./equations/parse.ts";
import { REFRACTORY_STEPS } from "./refractory.ts";
import { isReservedFunction, type Named, type Resolver, Scope, type Setting } from "./scope.ts";
import type { CellProgram, Formula, Table } from "./types.ts";
import { declaredFormat, sourceOf, type Unit, uniqueName } from "./unit.ts";

const RESERVED = [
  "dt",
  "weight",
  "sign",
  "value",
  "current",
  "input",
  "spikes",
  "gsyn_exc",
  "gsyn_inh",
  "if",
];

/** Entries times the terms of their formulas. */
const MOST_TABLE_WORK = 5_000_000;

type Declared = Pick<CellProgram, "parameters" | "constants" | "state" | "tables" | "requires" | "quirks">;

/** Collects what a cell's components declare: everything that is worked out before the first tick. */
export class Declarations {
  readonly declared: Declared = {
    parameters: [],
    constants: [],
    state: [],
    tables: [],
    requires: [],
    quirks: [],
  };
  readonly defaults: Record<string, number> = {};
  private readonly places = new Map<string, string>();
  /** The constants, state and tables worked out so far. */
  private readonly ready = new Set<string>();
  private tableWork = 0;
  private readonly cell: Scope;
  private readonly resolver: Resolver;

  constructor(cell: Scope, resolver: Resolver, units: Unit[]) {
    this.cell = cell;
    this.resolver = resolver;
    for (const unit of units) this.name(unit);
    for (const unit of units) this.tables(unit);
    for (const unit of units) this.formulas(unit, "constants");
    for (const unit of units) this.checks(unit);
    for (const unit of units) this.formulas(unit, "state");
  }

  /** Makes a name known to its own component, and under its unique form to the whole cell. */
  declare(unit: Unit, name: string, kind: Named["kind"], place: string): string {
    const unique = uniqueName(unit, name, kind === "parameter");
    this.claim(name, unique, place);
    unit.scope.define(name, { kind, name: unique });
    this.cell.define(unique, { kind, name: unique });
    return unique;
  }

  /** An expression of the parameters, and of the constants and first values declared before it. */
  private once(unit: Unit, field: string, text: string | number): Expression {
    const source = sourceOf(unit, field, text);
    const refusal: Setting["refusal"] = ({ kind, name }) => {
      if (kind === "parameter" || this.ready.has(name)) return undefined;
      if (kind === "constant" || field.startsWith("state."))
        return "has no value yet. Declare it before this.";
      return "changes during the run, so it cannot be used here.";
    };
    return this.resolver.resolve(parseExpression(source), { source, scope: unit.scope, once: true, refusal });
  }

  private claim(name: string, unique: string, place: string): void {
    const isGiven = this.cell.find(unique)?.kind === "given";
    if (isGiven || RESERVED.includes(name) || isReservedFunction(name) || unique in Object.prototype) {
      throw new InputError(place, `the name ${name} has a meaning of its own in equations. Choose another.`);
    }
    const earlier = this.places.get(unique);
    if (earlier !== undefined) {
      throw new InputError(
        place,
        `${unique} is already declared, at ${earlier}. Remove or rename one of them.`,
      );
    }
    this.places.set(unique, place);
  }

  private name(unit: Unit): void {
    const { component, place, rounding } = unit;
    for (const [name, given] of Object.entries(component.parameters ?? {})) {
      const at = `${place}.parameters.${name}`;
      const unique = this.declare(unit, name, "parameter", at);
      const value = typeof given === "number" ? given : unit.receptor && given[unit.receptor.kind];
      if (value === undefined) throw new InputError(at, "expected a number: this component has no receptor.");
      this.defaults[unique] = value;
      this.declared.parameters.push({
        name: unique,
        format: declaredFormat(unit, name) ?? "s16.15",
        rounding,
      });
    }
    for (const [field, kind] of [
      ["constants", "constant"],
      ["state", "state"],
      ["tables", "table"],
    ] as const) {
      for (const name of Object.keys(component[field] ?? {}))
        this.declare(unit, name, kind, `${place}.${field}.${name}`);
    }
    const stray = Object.keys(unit.onCore.constants).find(
      (name) => !Object.hasOwn(component.constants ?? {}, name),
    );
    if (stray !== undefined) {
      throw new InputError(
        `${place}.on_core.constants.${stray}`,
        `give ${stray} under "constants" too, for floating point and toolchain 4.`,
      );
    }
    for (const [head, body] of Object.entries(component.functions ?? {})) this.function(unit, head, body);
  }

  private function(unit: Unit, head: string, body: string | number): void {
    const headSource = sourceOf(unit, "functions", head);
    const call = parseExpression(headSource);
    const names =
      call.kind === "call" ? call.operands.flatMap((o) => (o.kind === "name" ? [o.name] : [])) : [];
    if (call.kind !== "call" || new Set(names).size !== call.operands.length) {
      throw equationError(
        headSource,
        call.at,
        'expected a name and distinct operands, such as "sigmoid(x, k)".',
      );
    }
    const source = sourceOf(unit, `functions.${call.name}`, body);
    this.claim(call.name, uniqueName(unit, call.name), source.place);
    unit.scope.define(call.name, {
      kind: "function",
      names,
      body: parseExpression(source),
      source,
      scope: unit.scope,
    });
  }

  private tables(unit: Unit): void {
    for (const [name, given] of Object.entries(unit.component.tables ?? {})) {
      const unique = uniqueName(unit, name);
      this.ready.add(unique);
      const common = {
        name: unique,
        format: declaredFormat(unit, name) ?? "s16.15",
        rounding: unit.rounding,
      };
      const table: Table = Array.isArray(given)
        ? { ...common, size: given.length, entries: given }
        : { ...common, size: given.size, entries: this.entry(unit, name, given.entry) };
      this.declared.tables.push(table);
      if (!Array.isArray(table.entries)) walk(table.entries, () => (this.tableWork += table.size));
      if (this.tableWork > MOST_TABLE_WORK) {
        throw new InputError(
          `${unit.place}.tables.${name}`,
          "the tables are too much work to fill. Shorten them or their formulas.",
        );
      }
    }
  }

  private entry(unit: Unit, name: string, text: string | number): Expression {
    const source = sourceOf(unit, `tables.${name}.entry`, text);
    const scope = new Scope(unit.scope).define("i", {
      kind: "given",
      value: term.name("entry.i"),
      constant: true,
    });
    const refusal: Setting["refusal"] = (meaning) => {
      if (meaning.kind !== "table")
        return "may differ between neurons, which share a table. Write its value.";
      return this.ready.has(meaning.name) ? undefined : "is not filled yet. Declare it before this.";
    };
    return this.resolver.resolve(parseExpression(source), { source, scope, once: true, refusal });
  }

  private formulas(unit: Unit, field: "constants" | "state"): void {
    for (const [name, text] of Object.entries(unit.component[field] ?? {})) {
      // So that a mistake in the time is shown where it was written.
      if (name === REFRACTORY_STEPS) this.once(unit, "refractory", unit.component.refractory ?? 0);
      const formula: Formula = {
        name: uniqueName(unit, name),
        format: declaredFormat(unit, name) ?? (field === "state" ? unit.stateFormat : "s16.15"),
        rounding: unit.rounding,
        value: this.once(unit, `${field}.${name}`, text),
      };
      if (field === "constants" && Object.hasOwn(unit.onCore.constants, name))
        formula.onCore = this.once(unit, `on_core.constants.${name}`, unit.onCore.constants[name]);
      this.declared[field].push(formula);
      this.ready.add(formula.name);
    }
  }

  private checks(unit: Unit): void {
    unit.component.requires?.forEach(({ that, message }, i) => {
      this.declared.requires.push({ condition: this.once(unit, `requires[${i}].that`, that), message });
    });
    unit.component.quirks?.forEach(({ when, message }, i) => {
      this.declared.quirks.push({
        condition: this.once(unit, `quirks[${i}].when`, when),
        message,
        mends: [],
      });
    });
    const mends = Object.keys(unit.onCore.constants).map((name) => uniqueName(unit, name));
    unit.onCore.quirks.forEach(({ when, message }, i) => {
      const condition = this.once(unit, `on_core.quirks[${i}].when`, when);
      this.declared.quirks.push({ condition, message, mends });
    });
  }
}
