import type { CostTable } from "@vspin/machine";
import type { Arena } from "../engine/arena.ts";

/** A core's counters for one tick are one vector of four 32-bit numbers, at these positions. */
export const PACKETS = 0;
export const ROWS = 1;
export const WORDS = 2;
/** Words moved from and to SDRAM, padding included. */
export const DMA_WORDS = 3;
export const COUNTERS = 4;

/** What each of a thread's cores was asked to do in each tick of the current window. */
export class Counters {
  /** The address of the first tick's. */
  readonly address: number;
  readonly tickBytes: number;
  /** By `tick * slots + slot`: cycles that plastic rows take beyond static ones, for their rows and words. */
  readonly plasticRowCycles: Float64Array;
  readonly plasticWordCycles: Float64Array;
  readonly slots: number;
  private readonly arena: Arena;

  constructor(arena: Arena, slots: number, windowTicks: number) {
    this.arena = arena;
    this.slots = slots;
    this.tickBytes = slots * COUNTERS * 4;
    this.address = arena.allocate(windowTicks * this.tickBytes);
    this.plasticRowCycles = new Float64Array(windowTicks * slots);
    this.plasticWordCycles = new Float64Array(windowTicks * slots);
  }

  /** Where a core's counters start in the arena's 32-bit view. `offset` is the tick within the window. */
  index(offset: number, slot: number): number {
    return this.address / 4 + (offset * this.slots + slot) * COUNTERS;
  }

  addRow(offset: number, slot: number, fetches: number, words: number, dmaWords: number): void {
    const at = this.index(offset, slot);
    const { i32 } = this.arena;
    i32[at + ROWS] += fetches;
    i32[at + WORDS] += words;
    i32[at + DMA_WORDS] += dmaWords;
  }

  addPlastic(offset: number, slot: number, costs: CostTable, words: number, events: number): void {
    const at = offset * this.slots + slot;
    this.plasticRowCycles[at] += costs.plasticRow - costs.row;
    this.plasticWordCycles[at] += words * (costs.plasticWord - costs.word) + events * costs.plasticEvent;
  }
}
