// The streams of `Random` in the network package, draw for draw, with their state in memory.

/** The host's own, so that the rare draws at a layer's edge come out as they do there. */
declare function exp(x: f64): f64;

const LAYER_MASK: u32 = 1023;
const TWO_TO_MINUS_22: f64 = 1 / f64(1 << 22);
const TWO_TO_MINUS_32: f64 = TWO_TO_MINUS_22 / 1024;
/** A ziggurat's edges, and then its heights. */
const TABLE_BYTES: usize = 8 * (LAYER_MASK + 2);

let normals: usize = 0;
let exponentials: usize = 0;

export function setZiggurats(tables: usize): void {
  normals = tables;
  exponentials = tables + 2 * TABLE_BYTES;
}

@unmanaged
export class Random {
  a: u32 = 0;
  b: u32 = 0;
  c: u32 = 0;
  counter: u32 = 0;

  word(): u32 {
    const b = this.b;
    const c = this.c;
    const word = this.a + b + this.counter++;
    this.a = b ^ (b >> 9);
    this.b = c + (c << 3);
    this.c = rotl<u32>(c, 21) + word;
    return word;
  }

  uniform(): f64 {
    return f64(this.word()) * TWO_TO_MINUS_32;
  }

  exponential(): f64 {
    const word = this.word();
    const layer = exponentials + 8 * (word & LAYER_MASK);
    const x = (f64(word >> 10) + 0.5) * TWO_TO_MINUS_22 * load<f64>(layer);
    if (x < load<f64>(layer, 8)) return x;
    if (layer === exponentials) return load<f64>(layer, 8) + this.exponential();
    return this.height(layer) < exp(-x) ? x : this.exponential();
  }

  normal(): f64 {
    const word = this.word();
    const layer = normals + 8 * (word & LAYER_MASK);
    const x = f64((i32(word) >> 9) | 1) * TWO_TO_MINUS_22 * load<f64>(layer);
    const edge = load<f64>(layer, 8);
    if (abs(x) < edge) return x;
    if (layer !== normals) return this.height(layer) < exp(-0.5 * x * x) ? x : this.normal();
    let beyond: f64;
    do beyond = this.exponential() / edge;
    while (2 * this.exponential() <= beyond * beyond);
    return copysign(edge + beyond, x);
  }

  private height(layer: usize): f64 {
    const low = load<f64>(layer + TABLE_BYTES);
    return low + this.uniform() * (load<f64>(layer + TABLE_BYTES, 8) - low);
  }
}
