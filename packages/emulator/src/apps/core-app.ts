import type { Step } from "@vspin/network";
import type { Slice } from "../context.ts";

/** A core that updates neurons or sources. */
export interface Core {
  /** Its position among the thread's cores. */
  readonly localCore: number;
  update(tick: number): void;
}

export type Change = Extract<Step, { op: "set" | "initialize" | "currents" }>;

/** One population's cores on one thread. */
export interface Group {
  readonly cores: Core[];
  /** Applies a step between runs; `tick` is the next to be run. */
  change(change: Change, tick: number): void;
  /** Opens a segment: time returns to 0, and random streams start afresh. */
  reset(segment: number): void;
}

export function coreOf<Holder extends { slice: Slice }>(cores: Holder[], neuron: number): Holder | undefined {
  return cores.find(({ slice }) => slice.first <= neuron && neuron <= slice.last);
}
