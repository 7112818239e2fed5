import type { Distribution, Value } from "../types.ts";
import { binomial, drawCount, poisson } from "./counts.ts";
import { normalSampler } from "./normal.ts";
import { Random } from "./random.ts";
import { streamSeed } from "./seed.ts";

/** Fills the first `count` places of `into`. */
export type Sampler = (random: Random, into: Float64Array, count: number) => void;

export function samplerOf(value: number | Distribution): Sampler {
  if (typeof value === "number") return (_, into, count) => void into.fill(value, 0, count);
  const { mu, sigma, low = -Infinity, high = Infinity } = value.parameters;
  switch (value.distribution) {
    case "normal":
    case "normal_clipped":
      return normalSampler({ mu, sigma, low, high });
    case "uniform":
      return (random, into, count) => {
        for (let index = 0; index < count; index++) into[index] = low + (high - low) * random.uniform();
      };
    default: {
      const draw = drawerOf(value);
      return (random, into, count) => {
        for (let index = 0; index < count; index++) into[index] = draw(random);
      };
    }
  }
}

/**
 * The values of neurons `first` to `first + count - 1`.
 * A neuron's draw depends on nothing but the seed, the name and its index.
 */
export function drawValues(
  value: Value,
  seed: number,
  name: string,
  first: number,
  count: number,
  neurons?: Uint32Array,
): Float64Array {
  if (typeof value === "number") return new Float64Array(count).fill(value);
  if (!("distribution" in value))
    return neurons
      ? Float64Array.from(neurons, (neuron) => value[neuron])
      : value.slice(first, first + count);
  const random = new Random(streamSeed(seed, "values", name));
  const sample = samplerOf(value);
  const one = new Float64Array(1);
  return new Float64Array(count).map((_, index) => {
    random.restart(neurons?.[index] ?? first + index);
    sample(random, one, 1);
    return one[0];
  });
}

function drawerOf({ distribution, parameters }: Distribution): (random: Random) => number {
  const { mu, sigma, low = -Infinity, high = Infinity } = parameters;
  switch (distribution) {
    case "normal_clipped_to_boundary":
      return (random) => Math.max(low, Math.min(high, mu + sigma * random.normal()));
    case "lognormal":
      return (random) => Math.exp(mu + sigma * random.normal());
    case "uniform_int":
      return (random) => low + random.below(high - low);
    case "exponential":
      return (random) => parameters.beta * random.exponential();
    case "exponential_clipped": {
      // By inversion, which gives what drawing again would.
      const least = Math.max(0, low);
      const share = Math.expm1((least - high) / parameters.beta);
      return (random) => least - parameters.beta * Math.log1p(share * random.uniform());
    }
    case "gamma":
      return (random) => parameters.theta * gamma(parameters.k, random);
    case "vonmises":
      return (random) => wrapAngle(mu + vonMises(parameters.kappa, random));
    case "binomial":
    case "poisson": {
      const law =
        distribution === "poisson" ? poisson(parameters.lambda_) : binomial(parameters.n, parameters.p);
      return (random) => drawCount(law, random);
    }
    default:
      throw new Error(`no sampler for the distribution ${distribution}`);
  }
}

/** Marsaglia and Tsang (2000). */
function gamma(shape: number, random: Random): number {
  if (shape < 1) return gamma(shape + 1, random) * Math.exp(-random.exponential() / shape);
  const d = shape - 1 / 3;
  for (;;) {
    const x = random.normal();
    const v = (1 + x / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && -random.exponential() < 0.5 * x * x + d * (1 - v + Math.log(v))) return d * v;
  }
}

/** By rejection from a uniform angle or, when peaked, a normal one: 1 - cos x is at least 2 (x / pi)^2. */
function vonMises(kappa: number, random: Random): number {
  for (;;) {
    const z = kappa > 1 ? random.normal() : 0;
    const angle = kappa > 1 ? (z * Math.PI) / (2 * Math.sqrt(kappa)) : Math.PI * (2 * random.uniform() - 1);
    const excess = 2 * kappa * Math.sin(angle / 2) ** 2 - 0.5 * z * z;
    if (Math.abs(angle) <= Math.PI && random.exponential() > excess) return angle;
  }
}

/** Into -pi to pi, as NumPy gives it. */
export function wrapAngle(angle: number): number {
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}
