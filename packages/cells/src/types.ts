import type { ToolchainVersion } from "@vspin/base";
import type { Expression } from "./equations/expression.ts";

/** A checked cell: five components and what follows from them. A plain value that can cross threads. */
export interface CellModel {
  name: string;
  /** Every parameter, with its default. */
  parameters: Record<string, number>;
  /** The state variables that `initial_values` and `initialize` may name. */
  stateNames: string[];
  /** In the order of the synaptic word's type field. */
  receptors: string[];
  /** Per receptor: which of `gsyn_exc` and `gsyn_inh` it counts towards. */
  receptorKinds: ("excitatory" | "inhibitory")[];
  /** What `record` may name besides `spikes`, with its unit. */
  recordable: Record<string, string>;
  /** Where a current source can inject; the first is the default. */
  compartments: string[];
  /** What weights are multiplied by before they are stored: 1024 for conductance input, else 1. */
  weightGain: number;
  /** The built-in cell whose components these are, if none was replaced. */
  builtIn?: string;
  /** Whether a core holds only as many as it can update in a tick. */
  costly: boolean;
  programs: Record<Variant, CellProgram>;
}

/** Whose equations: a toolchain's, or with `core` those of toolchain 7 in fixed point. */
export type Variant = ToolchainVersion | "core";

/** How a value is held in fixed point. `weight` is s16.15 after multiplying by the cell's `weightGain`. */
export type Format = "s16.15" | "u0.32" | "integer" | "weight";

/** How fixed-point arithmetic drops bits, in one component under one toolchain. */
export interface Rounding {
  products: "floor" | "nearest";
  constants: "truncate" | "nearest";
}

/** A number that is worked out in doubles and rounded once: a parameter, a constant, a first value. */
export interface Quantity {
  name: string;
  format: Format;
  rounding: Rounding;
}

export interface Formula extends Quantity {
  value: Expression;
  /** How the core derives a constant, in the place of `value`. It is rounded down; a u0.32 loses its whole part. */
  onCore?: Expression;
}

export interface Table extends Quantity {
  size: number;
  /** The entries, or entry `i` in terms of `i`, `dt`, earlier entries and earlier tables. */
  entries: number[] | Expression;
}

export interface Assignment {
  target: string;
  value: Expression;
  /** Where this is false the target keeps its value. */
  condition?: Expression;
  /** As the user wrote it. */
  equation: string;
  rounding: Rounding;
}

/** A condition on the parameters, and what to tell the user. */
export interface Check {
  condition: Expression;
  message: string;
}

interface Quirk extends Check {
  /** The constants that take their `value`, and not the core's, where the condition holds and faults are mended. */
  mends: string[];
}

/**
 * A cell's components joined into one list of assignments, with every name unique. A name with a dot
 * in it is one that the joining made, so no user's name can equal it.
 */
export interface CellProgram {
  parameters: Quantity[];
  /** In order of evaluation, as is `state` after them. */
  constants: Formula[];
  state: Formula[];
  tables: Table[];
  /** Per receptor: what runs where its ring-buffer entry, `weight`, is not zero. */
  onInput: Assignment[][];
  /** Reads `injected.COMPARTMENT`; assigns `sample.NAME` for all that is recordable, and `spike.fired`. */
  step: Assignment[];
  onSpike: Assignment[];
  /** The formats of intermediate values that do not simply take their expression's. */
  formats: [name: string, format: Format][];
  /** The ranges that values mostly stay in, for which faster code is made. */
  typical: [name: string, low: number, high: number][];
  /** Each must hold. */
  requires: Check[];
  /** Where one holds, a real board does something other than what was meant. */
  quirks: Quirk[];
}
