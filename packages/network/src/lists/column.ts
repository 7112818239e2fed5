const FIRST_BLOCK = 64;
const LARGEST_BLOCK = 2 ** 18;
/** A longer column is put in shared memory, so that worker threads need no copy of it. */
const LONGEST_COPIED = 2 ** 20;

type Numbers = Uint32Array | Float64Array;

interface NumbersType<Values extends Numbers> {
  new (length: number): Values;
  new (buffer: ArrayBufferLike): Values;
  BYTES_PER_ELEMENT: number;
}

/** Zeros, which take no memory until they are written to. */
export function numbersFor<Values extends Numbers>(Type: NumbersType<Values>, length: number): Values {
  const Memory = length > LONGEST_COPIED ? SharedArrayBuffer : ArrayBuffer;
  return new Type(new Memory(length * Type.BYTES_PER_ELEMENT));
}

/** A list of numbers that grows in blocks as it is read, so that nothing is copied until the end. */
export class Column<Values extends Numbers> {
  length = 0;
  readonly #Type: NumbersType<Values>;
  #full: Values[] = [];
  #block: Values;
  #used = 0;

  /** A long column that stays within `expected` values is never copied at all. */
  constructor(Type: NumbersType<Values>, expected = 0) {
    this.#Type = Type;
    this.#block = numbersFor(Type, expected > LONGEST_COPIED ? expected : FIRST_BLOCK);
  }

  push(value: number): void {
    if (this.#used === this.#block.length) {
      this.#full.push(this.#block);
      this.#block = new this.#Type(Math.min(2 * this.#used, LARGEST_BLOCK));
      this.#used = 0;
    }
    this.#block[this.#used++] = value;
    this.length++;
  }

  /** Columns of equal length have blocks of equal lengths. */
  get blocks(): Values[] {
    return [...this.#full, this.#block.subarray(0, this.#used) as Values];
  }

  /** All the values in one array. The column cannot be used afterwards. */
  take(): Values {
    if (this.#full.length === 0 && this.length > LONGEST_COPIED) return this.blocks[0];
    const values = numbersFor(this.#Type, this.length);
    let at = 0;
    for (const block of this.blocks) {
      values.set(block, at);
      at += block.length;
    }
    this.#full = [];
    return values;
  }
}
