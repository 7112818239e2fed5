import type { SpikeChunk } from "../types.ts";

/** A bijection of 32-bit numbers in which every input bit reaches every output bit. Stored digests depend on it. */
export const scramble = (value: number): number => {
  let x = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return x ^ (x >>> 16);
};

export const populationSalt = (population: number): number => Math.imul(population + 1, 0x9e3779b1);

export const tickHash = (segment: number, tick: number): number =>
  scramble(tick + Math.imul(segment + 1, 0x85ebca6b));

/** Joins pairs of sums into a `spike_digest`. */
export function digestText(digests: Int32Array[]): string {
  const lanes = [0, 1].map((lane) => digests.reduce((sum, digest) => (sum + digest[lane]) >>> 0, 0));
  return lanes.map((lane) => lane.toString(16).padStart(8, "0")).join("");
}

/** The digest of recorded spikes. It equals the one that `SpikeLog` works out as they are fired. */
export class SpikeDigest {
  private readonly sums = new Int32Array(2);

  add({ segment, population, ticks, neurons }: SpikeChunk): void {
    for (const [spike, tick] of ticks.entries()) {
      const who = scramble((neurons[spike] + populationSalt(population)) | 0);
      const when = tickHash(segment, tick);
      this.sums[0] += scramble((who + when) | 0);
      this.sums[1] += scramble(scramble(who) ^ when);
    }
  }

  text(): string {
    return digestText([this.sums]);
  }
}
