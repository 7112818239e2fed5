import type { Mapping, Prices } from "@vspin/mapper";
import type { Arena } from "@vspin/runtime";

/** A core's counters for one tick are one vector of four 32-bit numbers: its packets, and then these. */
const ROWS = 1;
const WORDS = 2;
/** Words moved from and to SDRAM, padding included. */
const DMA_WORDS = 3;
export const COUNTERS = 4;

/** What the loops add to a core's counters for a row or a packet. The place of its packets holds where those lie. */
export function chargeOf(localCore: number, rows: number, dmaWords: number): number[] {
  return [4 * COUNTERS * localCore, rows, 0, dmaWords];
}

/** Whether a sender's rows are charged as they are used. Otherwise its packets are charged for them, or it has none. */
export function fetchesRows({ toolchain, populations }: Mapping, sender: number): boolean {
  return toolchain.filtersEmptyRows && populations[sender].feeds === undefined;
}

/** The SDRAM words of one row of a projection. A plastic row is also written back. */
export function dmaWordsOf(mapping: Mapping, projection: number, delayed: boolean): number {
  const plan = mapping.projections[projection];
  const { plasticity, changeable } = mapping.network.projections[projection];
  const transfers = (plasticity ?? changeable) ? 2 : 1;
  return transfers * (delayed ? plan.delayedRowWords : plan.directRowWords);
}

/** What each of a thread's cores was asked to do in each tick of the current window. */
export class Counters {
  /** The address of the first tick's. */
  private readonly address: number;
  readonly tickBytes: number;
  /**
   * The address of two doubles per tick and core: the cycles that plastic rows take beyond static ones, for their rows
   * and for their words. It is 0 in a network that does not learn.
   */
  readonly plastic: number;
  private readonly localCores: number;
  private readonly arena: Arena;

  constructor(arena: Arena, localCores: number, windowTicks: number, learns: boolean) {
    this.arena = arena;
    this.localCores = localCores;
    this.tickBytes = localCores * COUNTERS * 4;
    this.address = arena.allocate(windowTicks * this.tickBytes);
    this.plastic = learns ? arena.allocate(windowTicks * this.tickBytes) : 0;
  }

  /** The address of all cores' counters for a tick, which is given by its `offset` within the window. */
  of(offset: number): number {
    return this.address + offset * this.tickBytes;
  }

  addRow(offset: number, localCore: number, fetches: number, words: number, dmaWords: number): void {
    const at = this.of(offset) / 4 + localCore * COUNTERS;
    const { i32 } = this.arena;
    i32[at + ROWS] += fetches;
    i32[at + WORDS] += words;
    i32[at + DMA_WORDS] += dmaWords;
  }

  addPlastic(offset: number, localCore: number, costs: Prices, words: number, events: number): void {
    const wordCycles = words * (costs.plasticWord - costs.word) + events * costs.plasticEvent;
    this.addPlasticCycles(offset, localCore, costs.plasticRow - costs.row, wordCycles);
  }

  addPlasticCycles(offset: number, localCore: number, rowCycles: number, wordCycles: number): void {
    const at = this.plastic / 8 + 2 * (offset * this.localCores + localCore);
    this.arena.f64[at] += rowCycles;
    this.arena.f64[at + 1] += wordCycles;
  }
}
