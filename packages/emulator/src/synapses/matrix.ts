import type { LearningLosses } from "@vspin/compiler";
import type { Clock, PostSpikeListener } from "../recording/spike-log.ts";
import type { Connections, DynamicsRecord, ProjectionRecord, RecordingChunk } from "../types.ts";
import type { Row } from "./rows.ts";

export const STATIC_SATURATIONS = "Times_synaptic_weights_have_saturated";
export const PLASTIC_SATURATIONS = "Times_plastic_synaptic_weights_have_saturated";

/** Counted over all ticks run, resets included. Counts of one name add up. */
export interface MatrixReport {
  /** Each under the toolchain's own name, by local core. */
  provenance: { name: string; counts: Float64Array }[];
  /** By projection, for those that learn. */
  losses: Map<number, LearningLosses>;
  dynamics?: Map<number, DynamicsRecord>;
  /** For projections that it rounds itself, in place of their quantisers. */
  records?: Map<number, ProjectionRecord>;
}

/** All of a thread's projections of one sort. A run has one timing, so it calls either `rowsOf` or `deliver` and `arrive`. */
export interface SynapticMatrix {
  /** Under board timing: the rows of a key that has a route. */
  rowsOf(key: number): Row[];
  /**
   * Under ideal timing: all rows of some pairs of key and count, their delays counted from `tick`, charged under `offset`
   * in the window.
   */
  deliver(spikes: Uint32Array, start: number, end: number, tick: number, offset: number): void;
  /** Under ideal timing: completes the input of `tick`, before the cores read it. An `early` call gets ahead with that. */
  arrive?(tick: number, early: boolean): void;
  /** Under either timing, for a matrix that has a window of one tick: before the cores update, and with all that fired. */
  startTick?(clock: Clock): void;
  overhear?(spikes: Uint32Array, start: number, end: number, tick: number): void;
  /** Those that must hear of a population's spikes. */
  listenersOf?(population: number): PostSpikeListener[];
  /** A projection's synapses as they are now, by position and in no particular order; nothing for one that it does not hold. */
  connections(projection: number): Connections | undefined;
  /** What it has recorded since the last call. */
  takeChunks?(segment: number): RecordingChunk[];
  /** `ticks` have been run in all. */
  report(ticks: number): MatrixReport;
  /** Forgets what is on its way to the rings, and what has been learnt. */
  reset(): void;
}
