import type { Block } from "./blocks.ts";
import { LENGTH_BITS, LONGEST_ROW } from "./row-loop.ts";

/** Per key, side by side so that a synapse touches one cache line of them. */
const KIND = 0;
const HEADER = 1;
const NEXT = 2;
const COPIES = 3;
const FIELDS = 4;

/**
 * Lays synapses, which are drawn target by target, out by key. A first pass without `words` only measures;
 * the second draws the same synapses again and writes each into its final place, so none is held twice.
 */
export class RowWriter {
  private readonly cursors: Int32Array;
  private readonly routeOf: Int32Array;

  constructor(routeOf: Int32Array) {
    this.routeOf = routeOf;
    this.cursors = new Int32Array(routeOf.length * FIELDS);
    for (let key = 0; key < routeOf.length; key++) this.cursors[key * FIELDS + KIND] = -1;
  }

  /** Ends the measuring pass. Returns where each key's rows start, in words, and where the last ones end. */
  layOut(): Float64Array {
    const starts = new Float64Array(this.routeOf.length + 1);
    for (let key = 0; key < this.routeOf.length; key++) {
      starts[key + 1] = starts[key] + this.cursors[key * FIELDS + NEXT];
      this.cursors[key * FIELDS + KIND] = -1;
      this.cursors[key * FIELDS + NEXT] = starts[key];
    }
    return starts;
  }

  /** Direct rows get the kind `directKind`, and delayed ones the next. */
  add(block: Block, directKind: number, words?: Int32Array): void {
    const { wiring } = block.source;
    for (let target = block.first; target <= block.last; target++) {
      this.addTarget(
        block,
        directKind,
        target - block.first,
        wiring.draw(target, words !== undefined),
        words,
      );
    }
  }

  private addTarget(
    block: Block,
    directKind: number,
    neuron: number,
    count: number,
    words?: Int32Array,
  ): void {
    const { cursors } = this;
    const { wiring, quantiser, firstKey, fields, longestDirect } = block.source;
    const { sources, weights, delays } = wiring;
    for (let synapse = 0; synapse < count; synapse++) {
      const delay = quantiser.ticks(delays[synapse]);
      const key = firstKey[delay] + sources[synapse];
      const kind = delay > longestDirect ? directKind + 1 : directKind;
      const at = key * FIELDS;
      let word = 0;
      if (words) {
        const weight = quantiser.stored(weights[synapse]);
        quantiser.note(weights[synapse], weight, delays[synapse], delay);
        word = (weight << 16) | fields[delay] | neuron;
      }
      if (cursors[at + KIND] !== kind) {
        cursors[at + KIND] = kind;
        cursors[at + HEADER] = -1;
        cursors[at + COPIES] = this.routeOf[key] < 0 ? 0 : block.copies[this.routeOf[key]];
      }
      for (let copy = cursors[at + COPIES]; copy > 0; copy--) {
        let header = cursors[at + HEADER];
        let next = cursors[at + NEXT];
        if (header < 0 || next - header > LONGEST_ROW) {
          header = next++;
          cursors[at + HEADER] = header;
        }
        cursors[at + NEXT] = next + 1;
        if (words) {
          words[header] = (kind << LENGTH_BITS) | (next - header);
          words[next] = word;
        }
      }
    }
  }
}
