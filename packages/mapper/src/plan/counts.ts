import { sum } from "@vspin/base";

/** Terms this far below the likeliest are beyond any tail that is asked for. */
const NEGLIGIBLE = 1e-40;

/** A distribution over counts: `weights[i]` is proportional to the chance of `first + i`. */
interface Counts {
  first: number;
  weights: number[];
  total: number;
}

/** Spreads out from the mode, so that nothing underflows; `ratio(k)` is P(k + 1) / P(k). */
function aroundMode(mode: number, ratio: (count: number) => number): Counts {
  const weights: number[] = [];
  for (let count = mode - 1, weight = 1; count >= 0 && weight > NEGLIGIBLE; count--) {
    weight /= ratio(count);
    weights.push(weight);
  }
  const first = mode - weights.length;
  weights.reverse();
  for (let count = mode, weight = 1; weight > NEGLIGIBLE; weight *= ratio(count++)) weights.push(weight);
  return { first, weights, total: sum(weights) };
}

function ceilingOf({ first, weights, total }: Counts, chance: number): number {
  let index = weights.length - 1;
  for (let above = weights[index]; index > 0 && above <= chance * total; above += weights[index]) index--;
  return first + index;
}

function poissonCounts(mean: number): Counts {
  return aroundMode(Math.floor(mean), (count) => mean / (count + 1));
}

/** The smallest number of successes that is passed with at most the given chance. */
export function binomialCeiling(trials: number, probability: number, chance: number): number {
  if (trials === 0 || probability <= 0) return 0;
  if (probability >= 1) return trials;
  const odds = probability / (1 - probability);
  const mode = Math.min(trials, Math.floor((trials + 1) * probability));
  const counts = aroundMode(mode, (count) => (odds * (trials - count)) / (count + 1));
  return ceilingOf(counts, chance);
}

/** The smallest count that is passed with at most the given chance. */
export function poissonCeiling(mean: number, chance: number): number {
  return ceilingOf(poissonCounts(mean), chance);
}

/** The chance of a count below `limit`. */
export function poissonBelow(mean: number, limit: number): number {
  const { first, weights, total } = poissonCounts(mean);
  return sum(weights.slice(0, Math.max(0, limit - first))) / total;
}
