import { sum } from "@vspin/base";
import type { Arena } from "../engine/arena.ts";
import { UintList } from "../engine/uint-list.ts";
import { COUNTERS, type Counters, DMA_WORDS, ROWS } from "../timing/counters.ts";
import type { Ring } from "./ring.ts";
import type { RowStore } from "./row-store.ts";
import type { RowContext } from "./rows.ts";
import { RUN, type Runs, sortIntoRuns } from "./runs.ts";
import { CHARGE_WORDS, loadWordLoops, type WordLoops } from "./word-loops.ts";

const CACHED_WORDS = 1e6;
/** The numbers of 64 runs, whose words then fit the nearest cache. */
const BATCH = 3 * 64;

/**
 * Static rows under ideal timing. A spike only books its words, run by run, for the ticks in which they are due, and
 * they are added then. The sums and their order are those of a ring buffer, but only the one slot that is about to be
 * read is ever touched. That stays in the host's cache, where the rings of a large network do not.
 */
export class DueRows {
  /** By slot. */
  readonly saturations: Float64Array;
  private readonly arena: Arena;
  private readonly counters: Counters | undefined;
  private readonly loops: WordLoops;
  private readonly starts: Uint32Array;
  private readonly runs: Runs;
  private readonly charges: number;
  private readonly clamped: number;
  /** By tick, round and round: the start, end and target of each run that is due. */
  private readonly wheel: UintList[];
  /** By target: the slot of the core that owns each eight entries. */
  private readonly owners: number[][];
  /** Whether the words outgrow the host's caches. */
  readonly isLarge: boolean;
  /** Keeps the compiler from dropping loads whose only purpose is to fill the cache. */
  private readonly lastRead = new Int32Array(1);

  constructor({ setup, rings, counters }: RowContext, store: RowStore) {
    const { arena } = setup;
    this.arena = arena;
    this.counters = setup.accounting ? counters : undefined;
    this.loops = loadWordLoops(setup);
    this.starts = store.starts;
    this.isLarge = sum(store.ends) - sum(store.starts) > CACHED_WORDS;
    this.runs = sortIntoRuns(arena.i32, store, rings);
    this.saturations = new Float64Array(setup.cores.length);
    this.clamped = arena.allocate(4 * this.runs.longest);
    this.charges = arena.allocate(4 * CHARGE_WORDS * store.kinds.length);
    for (const [kind, { slot, fetches, dmaWords }] of store.kinds.entries()) {
      const at = this.charges / 4 + kind * CHARGE_WORDS;
      arena.u32[at + ROWS] = fetches;
      arena.u32[at + DMA_WORDS] = dmaWords;
      arena.u32[at + COUNTERS] = 4 * COUNTERS * slot;
    }
    const longestDelay = rings.reduce((most, ring) => Math.max(most, ring.shape.slots), 0);
    this.wheel = Array.from({ length: 2 * Math.max(1, longestDelay) }, () => new UintList());
    const owners = ownersByBank(rings);
    this.owners = this.runs.targets.map(({ bank }) => owners.get(bank) ?? []);
  }

  /**
   * Reads the start of what `deliver` will need for some keys, given as pairs of key and count. WebAssembly cannot
   * prefetch, but these loads do not depend on each other, so their waits for memory overlap.
   */
  anticipate(spikes: Uint32Array, start: number, end: number): void {
    const { runs, firstRun } = this.runs;
    const { i32 } = this.arena;
    let read = 0;
    for (let at = start; at < end; at += 2) {
      const first = firstRun[spikes[at]];
      const last = firstRun[spikes[at] + 1] - 1;
      if (last >= first)
        read |= runs[first] | runs[(first + last) >>> 1] | runs[last] | i32[this.starts[spikes[at]]];
    }
    this.lastRead[0] = read;
  }

  /** The same for the words of some runs that are due, each of which begins with a miss of cache and page table. */
  private anticipateRuns(due: Uint32Array, from: number, to: number): void {
    const { i32 } = this.arena;
    let read = 0;
    for (let at = from; at < to; at += 3) {
      const first = due[at] | 0;
      const last = (due[at + 1] - 1) | 0;
      const step = (last - first) >> 2;
      read |= i32[first] | i32[first + step] | i32[first + 2 * step] | i32[first + 3 * step] | i32[last];
      read |= i32[first + (step >> 1)] | i32[last - (step >> 1)];
    }
    this.lastRead[0] = read;
  }

  /** Books a key's words, their delays counted from `tick`, and charges its rows under `offset` in the window. */
  deliver(key: number, tick: number, offset: number): void {
    const { wheel, counters } = this;
    const { runs, firstRun } = this.runs;
    const first = firstRun[key];
    const end = firstRun[key + 1];
    if (first === end) return;
    for (let run = first; run < end; run += RUN.words) {
      const due = wheel[(tick + runs[run + RUN.delay]) & (wheel.length - 1)];
      due.pushThree(runs[run + RUN.start], runs[run + RUN.end], runs[run + RUN.target]);
    }
    if (!counters) return;
    const tickCounters = counters.address + offset * counters.tickBytes;
    this.loops.charge(4 * this.starts[key], 4 * runs[first + RUN.start], this.charges, tickCounters);
  }

  /** Adds what is due in `tick`, before the cores read it. */
  arrive(tick: number): void {
    const due = this.wheel[tick & (this.wheel.length - 1)];
    const { values, length } = due;
    const { add } = this.loops;
    for (let at = 0; at < length; at += 3) {
      if (this.isLarge && at % BATCH === 0) this.anticipateRuns(values, at, Math.min(length, at + BATCH));
      const { bank, receptor } = this.runs.targets[values[at + 2]];
      const entries = bank.slotAddress(tick) + 2 * receptor * bank.receptorStride;
      const clamps = add(4 * values[at], 4 * values[at + 1], entries, this.clamped);
      for (let i = 0; i < clamps; i++) {
        const entry = this.arena.u32[this.clamped / 4 + i] & 0xffff;
        this.saturations[this.owners[values[at + 2]][entry >> 3]]++;
      }
    }
    due.length = 0;
  }

  reset(): void {
    for (const due of this.wheel) due.length = 0;
  }
}

function ownersByBank(rings: Ring[]): Map<Ring, number[]> {
  const owners = new Map<Ring, number[]>();
  rings.forEach(({ bank, offsetInBank, shape }, slot) => {
    const eights = owners.get(bank) ?? [];
    owners.set(bank, eights);
    for (let entry = 0; entry < 1 << shape.neuronBits; entry += 8) eights[(offsetInBank + entry) >> 3] = slot;
  });
  return owners;
}
