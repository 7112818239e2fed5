import { scramble } from "./seed.ts";
import { EXPONENTIAL, LAYER_MASK, NORMAL, signedPlace } from "./ziggurat.ts";

const NORMAL_EDGES = NORMAL.edges;
const EXPONENTIAL_EDGES = EXPONENTIAL.edges;
const NO_WORDS = new Int32Array(0);
const GOLDEN_RATIO = 0x9e3779b9 | 0;

/** A random stream: Doty-Humphrey's sfc32, which needs only 32-bit sums, shifts and exclusive ors. */
export class Random {
  readonly #seed: Uint32Array;
  #block = NO_WORDS;
  #a = 0;
  #b = 0;
  #c = 0;
  #counter = 0;

  /** `words` are the four that `streamSeed` gives. */
  constructor(words: Uint32Array) {
    this.#seed = words;
    this.restart(0);
  }

  /** @internal Moves to the start of one of this seed's 2^32 streams, without allocating. A new `Random` is at stream 0. */
  restart(stream: number): void {
    const seed = this.#seed;
    this.#a = scramble(seed[0] ^ Math.imul(stream, GOLDEN_RATIO));
    this.#b = scramble(seed[1] ^ this.#a);
    this.#c = scramble(seed[2] ^ this.#b);
    this.#counter = scramble(seed[3] ^ this.#c);
  }

  /** @internal For code that carries the stream on elsewhere. */
  get state(): number[] {
    return [this.#a, this.#b, this.#c, this.#counter];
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
    return this.normalFrom(this.#word());
  }

  /** With mean 1; never 0. */
  exponential(): number {
    return this.exponentialFrom(this.#word());
  }

  /**
   * The next `count` words, signed, at the start of an array that is reused.
   * Inner loops take their words this way, because the state then stays in registers.
   * @internal
   */
  words(count: number): Int32Array {
    if (count > this.#block.length) this.#block = new Int32Array(2 * count);
    const block = this.#block;
    let a = this.#a | 0;
    let b = this.#b | 0;
    let c = this.#c | 0;
    const counter = this.#counter | 0;
    for (let index = 0; index < count; index++) {
      const word = (((a + b) | 0) + ((counter + index) | 0)) | 0;
      a = b ^ (b >>> 9);
      b = (c + (c << 3)) | 0;
      c = (((c << 21) | (c >>> 11)) + word) | 0;
      block[index] = word;
    }
    this.#a = a;
    this.#b = b;
    this.#c = c;
    this.#counter = (counter + count) | 0;
    return block;
  }

  /** @internal Turns one of `words` into a normal draw, which now and then takes further words from the stream. */
  normalFrom(word: number): number {
    const layer = word & LAYER_MASK;
    const x = signedPlace(word) * NORMAL_EDGES[layer];
    // The plus tells V8 that both arms are numbers, which saves it from allocating the common one.
    return Math.abs(x) < NORMAL_EDGES[layer + 1] ? x : +this.#normalAtEdge(layer, x);
  }

  /** @internal As `normalFrom`, for an exponential draw. */
  exponentialFrom(word: number): number {
    const layer = word & LAYER_MASK;
    const x = ((word >>> 10) + 0.5) * 2 ** -22 * EXPONENTIAL_EDGES[layer];
    return x < EXPONENTIAL_EDGES[layer + 1] ? x : +this.#exponentialAtEdge(layer, x);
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
