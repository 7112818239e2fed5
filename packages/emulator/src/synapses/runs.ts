import { UintList } from "../engine/uint-list.ts";
import type { Ring } from "./ring.ts";
import { LENGTH_BITS, LONGEST_ROW, type RowStore } from "./row-store.ts";

/** The entries of one receptor in one bank, which a 16-bit index can reach. */
interface Target {
  bank: Ring;
  receptor: number;
}

/** A *run* is the words of one key that share a delay and a target. It is these four numbers. */
export const RUN = { delay: 0, start: 1, end: 2, target: 3, words: 4 };

export interface Runs {
  targets: Target[];
  runs: Uint32Array;
  /** By key: where its runs start in `runs`, which is where the previous key's end. */
  firstRun: Uint32Array;
  longest: number;
}

/**
 * Rewrites each key's rows in place: first all their headers, then their words run by run. The low half of a word
 * becomes the index of its neuron's entry in the target. Starts and ends are positions in `memory`.
 */
export function sortIntoRuns(memory: Int32Array, store: RowStore, rings: Ring[]): Runs {
  const sorter = new RunSorter(memory, store, rings);
  const firstRun = new Uint32Array(store.starts.length + 1);
  for (let key = 0; key + 1 < firstRun.length; key++) {
    sorter.sort(store.starts[key], store.ends[key]);
    firstRun[key + 1] = sorter.runs.length;
  }
  const { targets, runs, longest } = sorter;
  return { targets, runs: runs.values, firstRun, longest };
}

/** A counting sort into *bins*, of which each target has one per delay. */
class RunSorter {
  readonly targets: Target[] = [];
  readonly runs = new UintList();
  longest = 0;
  private readonly memory: Int32Array;
  private readonly kinds: { ring: Ring; firstBin: number }[];
  private readonly bins: { delay: number; target: number }[] = [];
  private readonly counts: Int32Array;
  private readonly seen: Int32Array;
  private seenLength = 0;
  private words = new Int32Array(0);
  private binOf = new Int32Array(0);

  constructor(memory: Int32Array, { kinds }: RowStore, rings: Ring[]) {
    this.memory = memory;
    const slotsOf = new Map<Ring, number>();
    for (const { slot } of kinds) {
      const { bank, shape } = rings[slot];
      slotsOf.set(bank, Math.max(slotsOf.get(bank) ?? 0, shape.slots));
    }
    const firstBins = new Map<string, number>();
    this.kinds = kinds.map(({ slot, receptor }) => {
      const { bank } = rings[slot];
      const name = `${bank.address} ${receptor}`;
      const firstBin = firstBins.get(name) ?? this.addTarget({ bank, receptor }, slotsOf.get(bank) ?? 0);
      firstBins.set(name, firstBin);
      return { ring: rings[slot], firstBin };
    });
    this.counts = new Int32Array(this.bins.length);
    this.seen = new Int32Array(this.bins.length + 1);
  }

  private addTarget(target: Target, longestDelay: number): number {
    const index = this.targets.push(target) - 1;
    for (let delay = 1; delay <= longestDelay; delay++) this.bins.push({ delay, target: index });
    return this.bins.length - longestDelay;
  }

  sort(start: number, end: number): void {
    if (end - start > this.words.length) {
      this.words = new Int32Array(2 * (end - start));
      this.binOf = new Int32Array(2 * (end - start));
    }
    const { memory, words, binOf, counts, seen, runs } = this;
    const length = this.gather(start, end);
    for (let i = 0, next = end - length; i < this.seenLength; i++) {
      const count = counts[seen[i]];
      const { delay, target } = this.bins[seen[i]];
      runs.push(delay);
      runs.push(next);
      runs.push(next + count);
      runs.push(target);
      this.longest = Math.max(this.longest, count);
      counts[seen[i]] = next;
      next += count;
    }
    for (let i = 0; i < length; i++) memory[counts[binOf[i]]++] = words[i];
    for (let i = 0; i < this.seenLength; i++) counts[seen[i]] = 0;
  }

  /** Takes the words out and moves the headers to the front. Returns the number of words. */
  private gather(start: number, end: number): number {
    const { memory, words, binOf, counts, seen } = this;
    let length = 0;
    let seenLength = 0;
    for (let at = start, front = start; at < end; ) {
      const header = memory[at++];
      memory[front++] = header;
      const { ring, firstBin } = this.kinds[header >>> LENGTH_BITS];
      const { slotShift, slots, neuronBits } = ring.shape;
      const kept = ~0xffff | ((1 << neuronBits) - 1);
      const { offsetInBank } = ring;
      for (const rowEnd = at + (header & LONGEST_ROW); at < rowEnd; at++, length++) {
        // A delay field of 0 is the whole ring.
        const bin = firstBin + (((memory[at] >> slotShift) - 1) & (slots - 1));
        words[length] = (memory[at] & kept) + offsetInBank;
        binOf[length] = bin;
        seen[seenLength] = bin;
        seenLength += (counts[bin]++ - 1) >>> 31;
      }
    }
    this.seenLength = seenLength;
    return length;
  }
}
