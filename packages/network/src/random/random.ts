import { scramble } from "./seed.ts";
import { EXPONENTIAL, LAYER_MASK, NORMAL } from "./ziggurat.ts";

const NORMAL_EDGES = NORMAL.edges;
const EXPONENTIAL_EDGES = EXPONENTIAL.edges;
const GOLDEN_RATIO = 0x9e3779b9 | 0;

/** A random stream: Doty-Humphrey's sfc32, which needs only 32-bit sums, shifts and exclusive ors. */
export class Random {
  readonly #seed: Uint32Array;
  #a = 0;
  #b = 0;
  #c = 0;
  #counter = 0;

  /** `words` are the four that `streamSeed` gives. */
  constructor(words: Uint32Array) {
    this.#seed = words;
    this.restart(0);
  }

  /** Moves to the start of one of this seed's 2^32 streams, without allocating. A new `Random` is at stream 0. */
  restart(stream: number): void {
    const seed = this.#seed;
    this.#a = scramble(seed[0] ^ Math.imul(stream, GOLDEN_RATIO));
    this.#b = scramble(seed[1] ^ this.#a);
    this.#c = scramble(seed[2] ^ this.#b);
    this.#counter = scramble(seed[3] ^ this.#c);
  }

  uint32(): number {
    return this.#word() >>> 0;
  }

  /** From 0 up to but not including 1, in steps of 2^-32. */
  uniform(): number {
    return (this.#word() >>> 0) * 2 ** -32;
  }

  /** A whole number from 0 up to but not including `limit`. */
  below(limit: number): number {
    return Math.floor(this.uniform() * limit);
  }

  /** With mean 0 and deviation 1. */
  normal(): number {
    const word = this.#word();
    const layer = word & LAYER_MASK;
    const x = ((word >> 8) + 0.5) * 2 ** -23 * NORMAL_EDGES[layer];
    return Math.abs(x) < NORMAL_EDGES[layer + 1] ? x : this.#normalAtEdge(layer, x);
  }

  /** With mean 1; never 0. */
  exponential(): number {
    const word = this.#word();
    const layer = word & LAYER_MASK;
    const x = ((word >>> 8) + 0.5) * 2 ** -24 * EXPONENTIAL_EDGES[layer];
    return x < EXPONENTIAL_EDGES[layer + 1] ? x : this.#exponentialAtEdge(layer, x);
  }

  #word(): number {
    const b = this.#b;
    const c = this.#c;
    const word = (this.#a + b + this.#counter) | 0;
    this.#counter = (this.#counter + 1) | 0;
    this.#a = b ^ (b >>> 9);
    this.#b = (c + (c << 3)) | 0;
    this.#c = (((c << 21) | (c >>> 11)) + word) | 0;
    return word;
  }

  #normalAtEdge(layer: number, x: number): number {
    if (layer > 0) return this.#height(NORMAL.heights, layer) < Math.exp(-0.5 * x * x) ? x : this.normal();
    for (;;) {
      const beyond = this.exponential() / NORMAL_EDGES[1];
      if (2 * this.exponential() > beyond * beyond) return Math.sign(x) * (NORMAL_EDGES[1] + beyond);
    }
  }

  #exponentialAtEdge(layer: number, x: number): number {
    if (layer === 0) return EXPONENTIAL_EDGES[1] + this.exponential();
    return this.#height(EXPONENTIAL.heights, layer) < Math.exp(-x) ? x : this.exponential();
  }

  #height(heights: Float64Array, layer: number): number {
    return heights[layer] + this.uniform() * (heights[layer + 1] - heights[layer]);
  }
}
