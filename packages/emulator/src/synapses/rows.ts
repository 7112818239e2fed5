import type { Mapping } from "@vspin/mapper";
import type { Setup } from "../engine/setup.ts";
import type { Fabric } from "../fabric/fabric.ts";
import type { Counters } from "../timing/counters.ts";
import type { Blocks } from "./blocks.ts";
import type { Ring, RingShape } from "./ring.ts";

/** What a thread's rows are built from and write into. */
export interface RowContext {
  setup: Setup;
  fabric: Fabric;
  blocks: Blocks;
  /** By slot; only neuron cores have one. */
  rings: Ring[];
  counters: Counters;
}

/** One row of one core, for board timing, which processes a core's rows when the core gets to them. */
export interface Row {
  slot: number;
  length: number;
  /** Rows and SDRAM words that it is charged; 0 where packets are charged for them, wanted or not. */
  fetches: number;
  dmaWords: number;
  plastic: boolean;
  /**
   * Adds its weights to the ring, their delays counted from `tick`, leaving out those whose delay is no
   * longer than `lateness`. `sent` is the tick of the spike itself, before any delay stage.
   */
  process(tick: number, lateness: number, sent: number, outcome: RowOutcome): void;
}

export interface RowOutcome {
  skipped: number;
  /** Post-synaptic spikes that plastic words were updated for. */
  plasticEvents: number;
}

/** The SDRAM words of one row of a projection. A plastic row is also written back. */
export function dmaWordsOf(mapping: Mapping, projection: number, delayed: boolean): number {
  const plan = mapping.projections[projection];
  const transfers = mapping.network.projections[projection].plasticity ? 2 : 1;
  return transfers * (delayed ? plan.delayedRowWords : plan.directRowWords);
}

/** Whether a spike `lateness` ticks late has missed the slot of `word`. A delay field of 0 is the whole ring. */
export function missesSlot(word: number, { mask, slotShift }: RingShape, lateness: number): boolean {
  const delay = (word & mask) >> slotShift;
  return (delay === 0 ? (mask >> slotShift) + 1 : delay) <= lateness;
}
