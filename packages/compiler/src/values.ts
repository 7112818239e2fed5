import { type CellProgram, type Expression, evaluate, walk } from "@vspin/cells";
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
  for (const { name, size, entries } of plan.model.programs[plan.toolchain].tables) {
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
    this.program = plan.model.programs[plan.toolchain];
    this.tables = tables;
    this.count = count;
    this.values.set("dt", plan.timestepMs);
    for (const { name } of this.program.parameters) {
      this.values.set(name, plan.shared[name] ?? given[name] ?? new Float64Array(count));
    }
    for (const { name, value } of this.program.constants) this.values.set(name, this.evaluate(value));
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
    if (namesIn(expression).every((name) => typeof this.get(name) === "number")) return at(0);
    return Float64Array.from({ length: this.count }, (_, neuron) => at(neuron));
  }
}
