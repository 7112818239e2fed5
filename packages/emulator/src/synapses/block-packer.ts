import { type Block, drawTarget } from "./blocks.ts";

/** A block's words, grouped by key. */
export interface PackedBlock {
  /** Each key once, with how many words it has and how many copies of its packet reach the core. */
  keys: Int32Array;
  counts: Int32Array;
  copies: Uint8Array;
  /** Empty where the block was only counted. */
  words: Int32Array;
}

/** Draws a block's synapses, which come target by target, and groups them by key while they are in the cache. */
export class BlockPacker {
  private readonly routeOf: Int32Array;
  /** By key: its synapses in the block at hand. */
  private readonly counts: Int32Array;
  /** The keys of the block at hand, each once. */
  private readonly seen: Int32Array;
  private seenLength = 0;
  /** The block's synapses as drawn. */
  private keys = new Int32Array(0);
  private words = new Int32Array(0);
  private length = 0;

  constructor(routeOf: Int32Array) {
    this.routeOf = routeOf;
    this.counts = new Int32Array(routeOf.length);
    this.seen = new Int32Array(routeOf.length + 1);
  }

  /** Without `room`, which finds a place for a number of words, it only counts. */
  pack(block: Block, room?: (length: number) => Int32Array): PackedBlock {
    this.draw(block, room !== undefined);
    const { counts: next, routeOf } = this;
    const keys = this.seen.slice(0, this.seenLength);
    const counts = new Int32Array(keys.length);
    const copies = new Uint8Array(keys.length);
    for (let i = 0, start = 0; i < keys.length; i++) {
      const route = routeOf[keys[i]];
      copies[i] = route < 0 ? 0 : block.copies[route];
      counts[i] = next[keys[i]];
      next[keys[i]] = start;
      start += counts[i];
    }
    const words = room?.(this.length) ?? new Int32Array(0);
    this.group(words);
    for (let i = 0; i < keys.length; i++) next[keys[i]] = 0;
    return { keys, counts, copies, words };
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

  private group(grouped: Int32Array): void {
    const { counts: next, keys, words } = this;
    for (let i = 0; i < grouped.length; i++) grouped[next[keys[i]]++] = words[i];
  }

  private grow(capacity: number): void {
    const longer = (old: Int32Array): Int32Array<ArrayBuffer> => {
      const array = new Int32Array(capacity);
      array.set(old);
      return array;
    };
    this.keys = longer(this.keys);
    this.words = longer(this.words);
  }
}
