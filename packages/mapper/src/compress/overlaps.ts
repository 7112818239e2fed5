import type { Cube } from "./cube.ts";

/** Finds the cubes of a fixed list that intersect a given cube, 32 at a time. */
export class OverlapIndex {
  private readonly words: number;
  /** Row `2 * bit + value` marks the cubes that hold keys with that value in that bit. */
  private readonly rows: Int32Array;
  /** The key bits that can rule a cube out, when asked for with a 0 and with a 1. */
  private readonly telling = [0, 0];
  private readonly count: number;
  private readonly offsets = new Int32Array(32);

  constructor(cubes: readonly Cube[]) {
    this.count = cubes.length;
    this.words = Math.ceil(cubes.length / 32);
    this.rows = new Int32Array(64 * this.words).fill(-1);
    for (const [index, { key, mask }] of cubes.entries()) {
      this.telling[0] |= key & mask;
      this.telling[1] |= ~key & mask;
      for (let bit = 0; bit < 32; bit++) {
        const excluded = 2 * bit + (~(key >>> bit) & 1);
        if ((mask >>> bit) & 1) this.rows[excluded * this.words + (index >>> 5)] &= ~(1 << index);
      }
    }
  }

  /** Writes the indices from `first` on into `found`, ascending, until it is full. Returns how many it wrote. */
  find({ key, mask }: Cube, first: number, found: Int32Array): number {
    const { rows, words, offsets, telling } = this;
    let tests = 0;
    for (let bits = mask & ((~key & telling[0]) | (key & telling[1])); bits !== 0; ) {
      const bit = 31 - Math.clz32(bits);
      offsets[tests++] = (2 * bit + ((key >>> bit) & 1)) * words;
      bits ^= 1 << bit;
    }
    let total = 0;
    for (let word = first >>> 5; word < words; word++) {
      let hits = word === first >>> 5 ? -1 << first : -1;
      for (let test = 0; test < tests && hits !== 0; test++) hits &= rows[offsets[test] + word];
      for (; hits !== 0; hits &= hits - 1) {
        const index = 32 * word + 31 - Math.clz32(hits & -hits);
        if (index >= this.count || total === found.length) return total;
        found[total++] = index;
      }
    }
    return total;
  }
}
