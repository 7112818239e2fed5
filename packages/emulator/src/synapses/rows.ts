import type { Counters } from "../accounting/counters.ts";
import type { Fabric } from "../chip/fabric.ts";
import type { ThreadContext } from "../context.ts";
import type { Block, Blocks } from "./blocks.ts";
import type { Ring, RingShape } from "./ring.ts";
import type { Targets } from "./targets.ts";

/** What a thread's rows are built from and write into. */
export interface RowParts {
  context: ThreadContext;
  fabric: Fabric;
  blocks: Blocks;
  /** By local core; only neuron cores have one. */
  rings: Ring[];
  counters: Counters;
}

/** One row of one core, for board timing, which processes a core's rows when the core gets to them. */
export interface Row {
  /** The core that works through it: the neuron core whose ring it is for, or one of its synapse cores. */
  localCore: number;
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

/** What all rows of one projection on one core have in common; direct and delayed rows are two kinds. */
export interface Kind {
  /** The neuron core, and the core that works through the rows. */
  localCore: number;
  worker: number;
  receptor: number;
  /** As in `Row`. */
  fetches: number;
  dmaWords: number;
}

/**
 * Static synapses as 32-bit words, all of one key together. Under board timing they are the board's words, row by row.
 * Under ideal timing they are sorted by delay, and the low half of each is the index of an entry in one of `targets`.
 */
export interface RowStore {
  kinds: Kind[];
  /** By the kind that rows are drawn as: that of the same rows on their first synapse core, after which the others come. */
  served: Int32Array;
  targets: Targets;
  /** By key: the address of its `KeyRows` (see `loops/key-rows.ts`), or 0 if it has no rows here. */
  rowsAt: Uint32Array;
  words: number;
}

/** The blocks of one source population. */
export interface Sender {
  population: number;
  blocks: Block[];
  /** The kinds of the blocks' direct rows start here, and those of their delayed rows follow. */
  firstKind: number;
  /** By source neuron. */
  synapses: Uint32Array;
}

/** Whether a spike `lateness` ticks late has missed the slot of `word`. A delay field of 0 is the whole ring. */
export function missesSlot(word: number, { mask, slotShift }: RingShape, lateness: number): boolean {
  const delay = (word & mask) >> slotShift;
  return (delay === 0 ? (mask >> slotShift) + 1 : delay) <= lateness;
}
