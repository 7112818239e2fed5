import type { Distribution } from "../types.ts";
import { binomial, type CountLaw, poisson } from "./counts.ts";
import { wrapAngle } from "./samplers.ts";

/** A slice of a distribution: its middle value, its ends, and its share in any unit. */
export interface Slice {
  value: number;
  low: number;
  high: number;
  mass: number;
}

const SLICES = 2048;
/** In standard deviations; the mass beyond is under 1e-18. */
const REACH = 9;

export function massOf(slices: Slice[]): number {
  return slices.reduce((sum, { mass }) => sum + mass, 0);
}

/** The share of a normal distribution that lies from `low` to `high`. */
export function normalShare(mu: number, sigma: number, low: number, high: number): number {
  if (sigma === 0) return Number(low <= mu && mu <= high);
  const [from, to] = [Math.max(-REACH, (low - mu) / sigma), Math.min(REACH, (high - mu) / sigma)];
  if (from >= to) return 0;
  const heights = massOf(sliced(from, to, logBell, (z) => z));
  return (heights * (to - from)) / SLICES / Math.sqrt(2 * Math.PI);
}

function logBell(z: number): number {
  return -0.5 * z * z;
}

/** Integrating numerically serves every distribution alike, clipped or folded about zero. */
export function slicesOf({ distribution, parameters }: Distribution): Slice[] {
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
    case "exponential_clipped": {
      const [least, { beta }] = [Math.max(0, low), parameters];
      const most = Math.min(high, least + (beta * REACH ** 2) / 2);
      return sliced(least, most, (x) => (least - x) / beta, Number);
    }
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
