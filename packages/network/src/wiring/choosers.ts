import type { Random } from "../random/random.ts";

const LONGEST_BLOCK = 128;

/** Writes `count` indices below `choices` into the start of `into`. */
type Chooser = (random: Random, into: Uint32Array, count: number) => void;

export function chooserOf(choices: number, withReplacement: boolean): Chooser {
  if (withReplacement) return (random, into, count) => chooseFreely(random, into, count, choices);
  const taken = new Uint8Array(choices);
  return (random, into, count) => chooseDistinct(random, into, count, taken);
}

function chooseFreely(random: Random, into: Uint32Array, count: number, choices: number): void {
  const words = random.words(count);
  const scale = choices * 2 ** -32;
  // Storing truncates, which is the floor.
  for (let index = 0; index < count; index++) into[index] = (words[index] >>> 0) * scale;
}

/** Floyd's algorithm: one draw for each choice, however few are left. `taken` is all zeros before and after. */
function chooseDistinct(random: Random, into: Uint32Array, count: number, taken: Uint8Array): void {
  const words = random.words(count);
  for (let index = 0; index < count; index++) {
    const newest = taken.length - count + index;
    const drawn = ((words[index] >>> 0) * 2 ** -32 * (newest + 1)) | 0;
    const chosen = taken[drawn] ? newest : drawn;
    taken[chosen] = 1;
    into[index] = chosen;
  }
  for (let index = 0; index < count; index++) taken[into[index]] = 0;
}

/**
 * Takes each index below `choices` with one probability, by drawing the geometric gaps between those taken.
 * `meanGap` is -1 / log(1 - p). Returns their number, and writes as many as fit.
 */
export function chooseEach(random: Random, into: Uint32Array, choices: number, meanGap: number): number {
  const block = Math.min(LONGEST_BLOCK, Math.ceil(choices / (meanGap + 1)) + 1);
  for (let count = 0, next = 0; ; ) {
    const words = random.words(block);
    for (let index = 0; index < block; index++) {
      const gap = random.exponentialFrom(words[index]) * meanGap;
      if (gap >= choices - next) return count;
      next += gap | 0;
      if (count < into.length) into[count] = next;
      count++;
      next++;
    }
  }
}

/** Turns indices among all neurons but one into indices among all. */
export function stepOver(indices: Uint32Array, count: number, leftOut: number): void {
  for (let index = 0; index < count; index++) indices[index] += +(indices[index] >= leftOut);
}
