import type { Distribution, Value } from "../types.ts";
import { binomial, type CountLaw, poisson } from "./counts.ts";
import { wrapAngle } from "./samplers.ts";

export interface Statistics {
  mean: number;
  variance: number;
  /** Of a distribution: the bounds that so many draws stay within 99 times in 100. Always finite. */
  low: number;
  high: number;
}

/** A slice of a distribution: its middle value, its ends, and its share in any unit. */
interface Slice {
  value: number;
  low: number;
  high: number;
  mass: number;
}

const SLICES = 2048;
/** In standard deviations; the mass beyond is under 1e-18. */
const REACH = 9;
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

function massOf(slices: Slice[]): number {
  return slices.reduce((sum, { mass }) => sum + mass, 0);
}

/** Whether a distribution's own bound keeps it from going below zero, which is quicker to see than its statistics. */
export function isBoundedAtZero(value: Value): boolean {
  return typeof value === "object" && "distribution" in value && value.parameters.low >= 0;
}

/** The share of a normal distribution that lies from `low` to `high`. */
export function normalShare(mu: number, sigma: number, low: number, high: number): number {
  if (sigma === 0) return Number(low <= mu && mu <= high);
  const [from, to] = [Math.max(-REACH, (low - mu) / sigma), Math.min(REACH, (high - mu) / sigma)];
  if (from >= to) return 0;
  const heights = massOf(sliced(from, to, logBell, (z) => z));
  return (heights * (to - from)) / SLICES / Math.sqrt(2 * Math.PI);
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

function logBell(z: number): number {
  return -0.5 * z * z;
}

/** Integrating numerically serves every distribution alike, clipped or folded about zero. */
function slicesOf({ distribution, parameters }: Distribution): Slice[] {
  const { mu, sigma, low = -Infinity, high = Infinity } = parameters;
  const clipped = (z: number) => Math.max(low, Math.min(high, mu + sigma * z));
  switch (distribution) {
    case "normal":
    case "normal_clipped_to_boundary":
      return sliced(-REACH, REACH, logBell, clipped);
    case "normal_clipped": {
      if (sigma === 0) return sliced(0, 1, logBell, clipped);
      return sliced(
        Math.max(-REACH, (low - mu) / sigma),
        Math.min(REACH, (high - mu) / sigma),
        logBell,
        clipped,
      );
    }
    case "lognormal":
      return sliced(-REACH, REACH + 2 * sigma, logBell, (z) => Math.exp(mu + sigma * z));
    case "uniform":
      return [{ value: (low + high) / 2, low, high, mass: 1 }];
    case "uniform_int":
      return wholeSlices(low, high - 1, () => 0);
    case "exponential":
      return gammaSlices(1, parameters.beta);
    case "gamma":
      return gammaSlices(parameters.k, parameters.theta);
    case "vonmises": {
      const reach = Math.min(Math.PI, (2 * REACH) / Math.sqrt(parameters.kappa));
      const logDensity = (angle: number) => parameters.kappa * (Math.cos(angle) - 1);
      return sliced(-reach, reach, logDensity, (angle) => mu + angle).map(wrapped);
    }
    case "binomial":
      return countSlices(binomial(parameters.n, parameters.p));
    case "poisson":
      return countSlices(poisson(parameters.lambda_));
    default:
      throw new Error(`no statistics for the distribution ${distribution}`);
  }
}

function sliced(
  from: number,
  to: number,
  logDensity: (t: number) => number,
  at: (t: number) => number,
): Slice[] {
  const along = (index: number) => (index === SLICES ? to : from + ((to - from) * index) / SLICES);
  return Array.from({ length: SLICES }, (_, index) => ({
    value: at(along(index + 0.5)),
    low: at(along(index)),
    high: at(along(index + 1)),
    mass: Math.exp(logDensity(along(index + 0.5))),
  }));
}

function wrapped({ value, low, high, mass }: Slice): Slice {
  const turns = wrapAngle(value) - value;
  return {
    value: value + turns,
    low: Math.max(-Math.PI, low + turns),
    high: Math.min(Math.PI, high + turns),
    mass,
  };
}

/** Over t = log(x / mean), where the density is smooth even for a shape below 1. */
function gammaSlices(shape: number, scale: number): Slice[] {
  const spread = REACH / Math.sqrt(shape);
  const [from, to] = [-spread - 40 / shape, Math.log1p(spread + 40 / shape)];
  const logDensity = (t: number) => shape * (t - Math.expm1(t));
  return sliced(from, to, logDensity, (t) => shape * scale * Math.exp(t));
}

function countSlices(law: CountLaw): Slice[] {
  const reach = Math.ceil(REACH * (law.deviation + 2));
  return wholeSlices(
    Math.max(law.least, law.mode - reach),
    Math.min(law.most, law.mode + reach),
    law.logChance,
  );
}

function wholeSlices(least: number, most: number, logChance: (count: number) => number): Slice[] {
  const width = Math.ceil((most - least + 1) / SLICES);
  return Array.from({ length: Math.ceil((most - least + 1) / width) }, (_, index) => {
    const low = least + index * width;
    const high = Math.min(most, low + width - 1);
    const value = (low + high) / 2;
    return { value, low, high, mass: (high - low + 1) * Math.exp(logChance(Math.round(value))) };
  });
}
