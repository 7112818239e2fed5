import { Random, streamSeed } from "@vspin/network";
import { checkSample, checkWhole } from "./checks.ts";
import { mean, standardDeviation } from "./statistics.ts";

export interface BootstrapOptions {
  seed: number;
  /** Resamplings; by default 10,000. */
  draws?: number;
}

export interface EqualMeansTest {
  /** The first sample's mean less the second's, and the deviation of that difference over 256 resamplings. */
  difference: number;
  standardError: number;
  /** The studentised difference, larger mean first. */
  t: number;
  /** The achieved significance level: the share of draws that reach `t` when the means are made equal. */
  asl: number;
}

const STANDARD_ERROR_DRAWS = 256;

/**
 * The bootstrap test of equal means (Efron and Tibshirani, algorithm 16.2). It is one-sided towards the larger
 * mean, so an `asl` under 0.05 turns up in one of ten comparisons of equal means.
 */
export function bootstrapEqualMeans(
  first: ArrayLike<number>,
  second: ArrayLike<number>,
  { seed, draws = 10_000 }: BootstrapOptions,
): EqualMeansTest {
  checkSample(first, "first", 2);
  checkSample(second, "second", 2);
  checkWhole(draws, "draws", 1);
  const random = new Random(streamSeed(seed, "bootstrap"));
  const resample = (values: Float64Array) =>
    values.map(() => values[Math.floor(random.uniform() * values.length)]);

  const difference = mean(first) - mean(second);
  const [z, y] = (difference >= 0 ? [first, second] : [second, first]).map((list) => Float64Array.from(list));
  const t = studentise(z, y);
  // Samples that are constant and equal give 0/0, and no sign of a difference.
  if (Number.isNaN(t)) return { difference, standardError: 0, t: 0, asl: 1 };

  const common = mean([...z, ...y]);
  const [equalZ, equalY] = [z, y].map((values) => shift(values, common - mean(values)));
  let reached = 0;
  for (let draw = 0; draw < draws; draw++) {
    if (studentise(resample(equalZ), resample(equalY)) >= t) reached++;
  }
  const differences = new Float64Array(STANDARD_ERROR_DRAWS).map(() => mean(resample(z)) - mean(resample(y)));
  return { difference, standardError: standardDeviation(differences), t, asl: reached / draws };
}

function shift(values: Float64Array, by: number): Float64Array {
  return values.map((value) => value + by);
}

function studentise(z: Float64Array, y: Float64Array): number {
  return (
    (mean(z) - mean(y)) /
    Math.sqrt(standardDeviation(z) ** 2 / z.length + standardDeviation(y) ** 2 / y.length)
  );
}
