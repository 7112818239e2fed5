import type { Random } from "./random.ts";
import { LAYER_MASK, NORMAL, signedPlace } from "./ziggurat.ts";

interface ClippedNormal {
  mu: number;
  sigma: number;
  low: number;
  high: number;
}

/** Draws again beyond the bounds. This is the inner loop of building a large network. */
export function normalSampler(
  law: ClippedNormal,
): (random: Random, into: Float64Array, count: number) => void {
  const { mu, sigma, low, high } = law;
  return (random, into, count) => {
    const words = random.words(count);
    for (let index = fillWhileEasy(words, into, 0, count, law); index < count; ) {
      let drawn = mu + sigma * random.normalFrom(words[index]);
      while (drawn < low || drawn > high) drawn = mu + sigma * random.normal();
      into[index] = drawn;
      index = fillWhileEasy(words, into, index + 1, count, law);
    }
  };
}

/** Stops at the first word that needs more draws. With no call in the loop, V8 keeps it all in registers. */
function fillWhileEasy(
  words: Int32Array,
  into: Float64Array,
  start: number,
  count: number,
  law: ClippedNormal,
): number {
  const { mu, sigma, low, high } = law;
  const { edges } = NORMAL;
  const mask = LAYER_MASK | 0;
  let index = start;
  for (; index < count; index++) {
    const layer = words[index] & mask;
    const x = signedPlace(words[index]) * edges[layer];
    const drawn = mu + sigma * x;
    if (!(Math.abs(x) < edges[layer + 1] && drawn >= low && drawn <= high)) break;
    into[index] = drawn;
  }
  return index;
}
