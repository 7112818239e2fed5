import type { Distribution, Value } from "../types.ts";
import { massOf, type Slice, slicesOf } from "./slices.ts";

export interface Statistics {
  mean: number;
  variance: number;
  /** Of a distribution: the bounds that so many draws stay within 99 times in 100. Always finite. */
  low: number;
  high: number;
}

const DEFAULT_DRAWS = 1e9;

/** The statistics of a value, with its sign. `draws` is how many will be drawn, if it is a distribution. */
export function statisticsOf(value: Value, draws = DEFAULT_DRAWS): Statistics {
  return summarise(value, draws, (x) => x);
}

/** The statistics of a value's magnitude, which is all that counts of a weight. */
export function magnitudesOf(value: Value, draws = DEFAULT_DRAWS): Statistics {
  return summarise(value, draws, Math.abs);
}

/** The probability that a draw is at or below `x`. */
export function probabilityBelow(distribution: Distribution, x: number): number {
  const slices = slicesOf(distribution);
  const share = ({ low, high }: Slice) => (x >= high ? 1 : x <= low ? 0 : (x - low) / (high - low));
  return slices.reduce((sum, slice) => sum + slice.mass * share(slice), 0) / massOf(slices);
}

function byValue(a: Slice, b: Slice): number {
  return a.value - b.value;
}

/** Whether a distribution's own bound keeps it from going below zero, which is quicker to see than its statistics. */
export function isBoundedAtZero(value: Value): boolean {
  return typeof value === "object" && "distribution" in value && value.parameters.low >= 0;
}

function summarise(value: Value, draws: number, map: (x: number) => number): Statistics {
  if (typeof value === "number") return { mean: map(value), variance: 0, low: map(value), high: map(value) };
  if (!("distribution" in value)) return ofList(value, map);
  if (value.distribution === "uniform") return ofUniform(value.parameters.low, value.parameters.high, map);
  const slices = slicesOf(value).map(({ value, low, high, mass }) => {
    const ends = [map(value), map(low), map(high)];
    return { value: ends[0], low: Math.min(...ends), high: Math.max(...ends), mass };
  });
  slices.sort(byValue);
  const sum = (term: (x: number) => number) =>
    slices.reduce((all, one) => all + one.mass * term(one.value), 0);
  const total = massOf(slices);
  const mean = sum((x) => x) / total;
  const tail = (total * 0.01) / Math.max(1, draws);
  const [low, high] = [pastTail(slices, tail).low, pastTail(slices.toReversed(), tail).high];
  return { mean, variance: sum((x) => (x - mean) ** 2) / total, low, high };
}

function pastTail(slices: Slice[], tail: number): Slice {
  let mass = 0;
  for (const slice of slices) {
    mass += slice.mass;
    if (mass >= tail) return slice;
  }
  return slices[0];
}

function ofUniform(from: number, to: number, map: (x: number) => number): Statistics {
  const [low, high] = [Math.min(map(from), map(to)), Math.max(map(from), map(to))];
  const isFolded = from < 0 && to > 0 && map(from) > 0;
  if (!isFolded) return { mean: (low + high) / 2, variance: (high - low) ** 2 / 12, low, high };
  const mean = (from ** 2 + to ** 2) / (2 * (to - from));
  return { mean, variance: (to ** 3 - from ** 3) / (3 * (to - from)) - mean ** 2, low: 0, high };
}

function ofList(values: Float64Array, map: (x: number) => number): Statistics {
  if (values.length === 0) return { mean: 0, variance: 0, low: 0, high: 0 };
  const result = { mean: 0, variance: 0, low: Infinity, high: -Infinity };
  for (let index = 0; index < values.length; index++) {
    const x = map(values[index]);
    const step = x - result.mean;
    result.mean += step / (index + 1);
    result.variance += step * (x - result.mean);
    result.low = Math.min(result.low, x);
    result.high = Math.max(result.high, x);
  }
  return { ...result, variance: result.variance / values.length };
}
