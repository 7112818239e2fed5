import type { Arithmetic, ToolchainVersion } from "@vspin/base";
import type { CellModel } from "@vspin/cells";

/** All that a population's kernel depends on. Equal plans give equal code. */
export interface KernelPlan {
  model: CellModel;
  toolchain: ToolchainVersion;
  arithmetic: Arithmetic;
  /** Whether constants that the core derives have the toolchain's faults. */
  keepsQuirks: boolean;
  timestepMs: number;
  /** The most neurons that one call updates: those of one core, or of several that the host has joined. */
  capacity: number;
  /** The parameters that all neurons share, which are folded into the code. The rest are arrays. */
  shared: Record<string, number>;
  /**
   * Entries from one receptor to the next in a ring-buffer slot: a power of two, at least 8 and `capacity`. An update
   * may take in entries beyond its count, within this stride and up to the next multiple of 256.
   */
  ringStride: number;
  /**
   * Per receptor: an unsigned 16-bit entry w is the input `w * 2^shift / 2^15`, in units that include
   * the model's `weightGain`. Null for a receptor that nothing projects to, whose entries stay 0.
   */
  ringShifts: (number | null)[];
  /** Entries are doubles in the same units, neither rounded nor clamped. Only with float64. */
  exactWeights: boolean;
  /** The compartments, by index, that receive current from sources. */
  injected: number[];
  /** Which of the model's `recordable` values each update leaves in its `sample` column. */
  recorded: string[];
}

/** Where one value per neuron lies in a core's block of memory. */
export interface Column {
  /** Bytes from the start of the block. */
  offset: number;
  type: "i32" | "u32" | "f32" | "f64";
  /** A stored number times this is the value in PyNN's units. */
  unit: number;
}

/** A kernel bound to one memory. `core` is the address of a core's block, zeroed and 64-byte aligned. */
export interface Kernel {
  /**
   * One tick of one core: takes in and clears the ring-buffer slot at address `slot`, updates `count`
   * neurons, writes the ascending u32 indices of those that fire at `spikes`, and returns their number.
   */
  update(core: number, slot: number, count: number, spikes: number, tick: number): number;
  /** Stores the parameters that are not shared, and what is derived from them. State is left alone. */
  setParameters(core: number, count: number, parameters: Record<string, Float64Array>): void;
  /** Gives all state its first value: from `initial` where named there, else the model's own. */
  resetState(
    core: number,
    count: number,
    parameters: Record<string, Float64Array>,
    initial: Record<string, Float64Array>,
  ): void;
  /** Overwrites the named state variables. */
  setState(core: number, count: number, values: Record<string, Float64Array>): void;
  /** One state variable, in PyNN's units. */
  getState(core: number, count: number, name: string): Float64Array;
  /** Seeds each neuron's own random stream from four words per neuron. */
  seed(core: number, count: number, words: Uint32Array): void;
}

/** How a kernel uses memory. It is the same whatever is `shared`, so `set` can swap kernels over live state. */
export interface KernelLayout {
  coreBytes: number;
  /** Lookup tables: one copy serves all cores of the population in a memory. */
  tableBytes: number;
  /** By state variable. */
  state: Record<string, Column>;
  /** By `recordable` name: the value after this tick's input and before its update. */
  sample: Record<string, Column>;
  /** By compartment index: the current from sources, which the kernel reads and never changes. */
  injected: Record<number, Column>;
  drawsRandom: boolean;
}

/** Compiled modules, by all that their code depends on. */
export type CodeCache = Map<string, WebAssembly.Module>;

/** Told of every value that the interpreter computes. */
export interface Observer {
  assigned(neuron: number, name: string, value: number, equation: string): void;
  /** `expression`, part of `equation`, came to `value`, which the number format cannot hold. */
  overflowed(neuron: number, expression: string, equation: string, value: number): void;
}

/** Operations in one neuron's tick, by kind; a machine's cost table prices them. */
export type OperationCounts = Record<string, number>;

/** What a cell takes from a core, for budgets and board time. */
export interface CellDemand {
  /** The key of a published cost in the machine's cost table. An edited model has none. */
  costName?: string;
  operations: OperationCounts;
  /** Those of them that take in the input of all its receptors. */
  inputOperations: OperationCounts;
  dtcmBytesPerNeuron: number;
  dtcmTableBytes: number;
}
