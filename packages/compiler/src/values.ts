import { type CellProgram, type Expression, evaluate, programOf, walk } from "@vspin/cells";
import { fractionBits } from "./formats.ts";
import type { KernelPlan } from "./types.ts";

/** One number for all neurons, or one each. */
export type Values = number | Float64Array;

export function valueAt(values: Values, neuron: number): number {
  return typeof values === "number" ? values : values[neuron];
}

export function namesIn(expression: Expression): string[] {
  const names = new Set<string>();
  walk(expression, (node) => node.kind === "name" && names.add(node.name));
  return [...names];
}

/** The entries of a program's tables, in doubles. */
export function tableEntries(plan: KernelPlan): Map<string, Float64Array> {
  const filled = new Map<string, Float64Array>();
  for (const { name, size, entries } of programOf(plan).tables) {
    const table = new Float64Array(size);
    filled.set(name, table);
    for (let i = 0; i < size; i++) {
      const named = (wanted: string) => (wanted === "dt" ? plan.timestepMs : i);
      table[i] = Array.isArray(entries) ? entries[i] : evaluate(entries, named, filled);
    }
  }
  return filled;
}

/** A program's parameters and constants in doubles, for some neurons. What they all share is worked out once. */
export class Doubles {
  readonly values = new Map<string, Values>();
  private readonly program: CellProgram;
  private readonly tables: Map<string, Float64Array>;
  private readonly count: number;

  /** A parameter that is neither shared nor given is a list of zeros. */
  constructor(
    plan: KernelPlan,
    tables: Map<string, Float64Array>,
    count: number,
    given: Record<string, Values>,
  ) {
    this.program = programOf(plan);
    this.tables = tables;
    this.count = count;
    this.values.set("dt", plan.timestepMs);
    for (const { name } of this.program.parameters) {
      this.values.set(name, plan.shared[name] ?? given[name] ?? new Float64Array(count));
    }
    this.derive(plan, new Map());
    if (plan.keepsQuirks) return;
    const mended = new Map<string, Values[]>();
    for (const { condition, mends } of this.program.quirks) {
      const holds = this.evaluate(condition);
      if (holds !== 0) for (const name of mends) mended.set(name, [...(mended.get(name) ?? []), holds]);
    }
    if (mended.size > 0) this.derive(plan, mended);
  }

  /** Works out the constants: as the core does, except for the neurons where one of their `mended` holds. */
  private derive(plan: KernelPlan, mended: Map<string, Values[]>): void {
    for (const { name, value, onCore, format } of this.program.constants) {
      const faults = mended.get(name) ?? [];
      const derived = onCore && this.evaluate(onCore);
      const meant = derived === undefined || faults.length > 0 ? this.evaluate(value) : 0;
      const one = 2 ** fractionBits(plan, format);
      const held = (exact: number) => (Math.floor(exact * one) / one) % (format === "u0.32" ? 1 : Infinity);
      const at = (neuron: number) =>
        derived === undefined || faults.some((holds) => valueAt(holds, neuron))
          ? valueAt(meant, neuron)
          : held(valueAt(derived, neuron));
      this.values.set(name, this.forEach([meant, derived ?? 0, ...faults], at));
    }
  }

  /** One value if all that it is made from are shared, else one per neuron. */
  private forEach(sources: Values[], at: (neuron: number) => number): Values {
    if (sources.every((values) => typeof values === "number")) return at(0);
    const values = new Float64Array(this.count);
    for (let neuron = 0; neuron < this.count; neuron++) values[neuron] = at(neuron);
    return values;
  }

  /** Adds the state's first values, which may follow from those that are given. */
  addState(given: Record<string, Values>): this {
    for (const { name, value } of this.program.state)
      this.values.set(name, given[name] ?? this.evaluate(value));
    return this;
  }

  get(name: string): Values {
    return this.values.get(name) ?? Number.NaN;
  }

  evaluate(expression: Expression): Values {
    const at = (neuron: number) =>
      evaluate(expression, (name) => valueAt(this.get(name), neuron), this.tables);
    return this.forEach(
      namesIn(expression).map((name) => this.get(name)),
      at,
    );
  }
}
