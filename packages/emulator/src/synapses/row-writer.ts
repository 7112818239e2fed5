import { type Block, drawTarget } from "./blocks.ts";

/** A row's header word holds its length below these bits and its kind above. */
export const LENGTH_BITS = 12;
export const LONGEST_ROW = (1 << LENGTH_BITS) - 1;

/**
 * Lays synapses, which are drawn target by target, out by key. A first pass only measures; the second draws the
 * same synapses again and writes them into their final place, so no more than one block is ever held twice.
 */
export class RowWriter {
  private readonly routeOf: Int32Array;
  /** By key: its words so far, and after `layOut` the place of its next word. */
  private readonly next: Uint32Array;
  /** By key: its synapses in the block at hand. */
  private readonly counts: Int32Array;
  /** The keys of the block at hand, each once. */
  private readonly seen: Int32Array;
  private seenLength = 0;
  /** The block's synapses as drawn, and their words again grouped by key. */
  private keys = new Int32Array(0);
  private words = new Int32Array(0);
  private grouped = new Int32Array(0);
  private length = 0;

  constructor(routeOf: Int32Array) {
    this.routeOf = routeOf;
    this.next = new Uint32Array(routeOf.length);
    this.counts = new Int32Array(routeOf.length);
    this.seen = new Int32Array(routeOf.length + 1);
  }

  measure(block: Block): void {
    this.draw(block, false);
    const { seen, counts, next } = this;
    for (let i = 0; i < this.seenLength; i++) {
      const key = seen[i];
      next[key] += this.copies(block, key) * (counts[key] + Math.ceil(counts[key] / LONGEST_ROW));
      counts[key] = 0;
    }
  }

  /** Ends the measuring pass. Returns where each key's rows start, in words, and where the last ones end. */
  layOut(): Float64Array {
    const starts = new Float64Array(this.next.length + 1);
    for (let key = 0; key < this.next.length; key++) {
      starts[key + 1] = starts[key] + this.next[key];
      this.next[key] = starts[key];
    }
    return starts;
  }

  /** Direct rows get the kind `directKind`, and delayed ones the next. */
  write(block: Block, directKind: number, into: Int32Array): void {
    this.draw(block, true);
    this.group();
    const { seen, counts, next, grouped } = this;
    const { firstDelayedKey } = block.source;
    for (let i = 0, start = 0; i < this.seenLength; i++) {
      const key = seen[i];
      const end = counts[key];
      const kind = (key < firstDelayedKey ? directKind : directKind + 1) << LENGTH_BITS;
      let to = next[key];
      for (let copy = this.copies(block, key); copy > 0; copy--) {
        for (let from = start; from < end; ) {
          const rowEnd = Math.min(end, from + LONGEST_ROW);
          into[to++] = kind | (rowEnd - from);
          while (from < rowEnd) into[to++] = grouped[from++];
        }
      }
      next[key] = to;
      counts[key] = 0;
      start = end;
    }
  }

  private copies(block: Block, key: number): number {
    return this.routeOf[key] < 0 ? 0 : block.copies[this.routeOf[key]];
  }

  private draw(block: Block, withWords: boolean): void {
    this.length = this.seenLength = 0;
    for (let target = block.first; target <= block.last; target++) {
      const count = drawTarget(block.source, target, withWords ? "noted" : "delays");
      if (this.length + count > this.keys.length) this.grow(2 * (this.length + count));
      this.addKeys(block, count);
      if (withWords) this.addWords(block, target - block.first, count);
      this.length += count;
    }
  }

  private addKeys({ source }: Block, count: number): void {
    const { keys, counts, seen, length } = this;
    const { firstKey } = source;
    const { sources } = source.wiring;
    const { ticks } = source.quantiser;
    let { seenLength } = this;
    for (let i = 0; i < count; i++) {
      const key = firstKey[ticks[i]] + sources[i];
      keys[length + i] = key;
      // Kept only if this is the key's first synapse; a branch here would be mispredicted too often.
      seen[seenLength] = key;
      seenLength += (counts[key]++ - 1) >>> 31;
    }
    this.seenLength = seenLength;
  }

  private addWords({ source }: Block, neuron: number, count: number): void {
    const { words, length } = this;
    const { fields } = source;
    const { ticks, stored } = source.quantiser;
    for (let i = 0; i < count; i++) words[length + i] = (stored[i] << 16) | fields[ticks[i]] | neuron;
  }

  /** A counting sort, after which `counts` holds where each key's words end. */
  private group(): void {
    const { seen, counts, keys, words, grouped, length } = this;
    for (let i = 0, start = 0; i < this.seenLength; i++) {
      const count = counts[seen[i]];
      counts[seen[i]] = start;
      start += count;
    }
    for (let i = 0; i < length; i++) grouped[counts[keys[i]]++] = words[i];
  }

  private grow(capacity: number): void {
    const longer = (old: Int32Array): Int32Array<ArrayBuffer> => {
      const array = new Int32Array(capacity);
      array.set(old);
      return array;
    };
    this.keys = longer(this.keys);
    this.words = longer(this.words);
    this.grouped = new Int32Array(capacity);
  }
}
