import type { Arena } from "../engine/arena.ts";
import { UintList } from "../engine/uint-list.ts";
import { COUNTERS, type Counters, DMA_WORDS, ROWS } from "../timing/counters.ts";
import type { Ring } from "./ring.ts";
import type { RowStore } from "./row-store.ts";
import type { RowContext } from "./rows.ts";
import { RUN, type Runs, sortIntoRuns } from "./runs.ts";
import { CHARGE_WORDS, loadWordLoops, type WordLoops } from "./word-loops.ts";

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

  constructor({ setup, rings, counters }: RowContext, store: RowStore) {
    const { arena } = setup;
    this.arena = arena;
    this.counters = setup.accounting ? counters : undefined;
    this.loops = loadWordLoops(setup);
    this.starts = store.starts;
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

  /** Books a key's words, their delays counted from `tick`, and charges its rows under `offset` in the window. */
  deliver(key: number, tick: number, offset: number): void {
    const { wheel, counters } = this;
    const { runs, firstRun } = this.runs;
    const first = firstRun[key];
    const end = firstRun[key + 1];
    if (first === end) return;
    for (let run = first; run < end; run += RUN.words) {
      const due = wheel[(tick + runs[run + RUN.delay]) & (wheel.length - 1)];
      due.push(runs[run + RUN.start]);
      due.push(runs[run + RUN.end]);
      due.push(runs[run + RUN.target]);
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
