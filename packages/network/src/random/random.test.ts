import { describe, expect, test } from "vitest";
import type { Distribution } from "../types.ts";
import { drawCount, hypergeometric } from "./counts.ts";
import { Random } from "./random.ts";
import { drawValues, samplerOf } from "./samplers.ts";
import { streamSeed } from "./seed.ts";
import { magnitudesOf, probabilityBelow, statisticsOf } from "./statistics.ts";

const DRAWS = 100_000;

function law(distribution: string, parameters: Record<string, number>): Distribution {
  return { distribution, parameters };
}

function sample(distribution: Distribution, count = DRAWS): Float64Array {
  const values = new Float64Array(count);
  samplerOf(distribution)(new Random(streamSeed(1, JSON.stringify(distribution))), values, count);
  return values;
}

/** Five standard errors of a count. */
function expectShare(hits: number, trials: number, chance: number): void {
  expect(Math.abs(hits - trials * chance)).toBeLessThanOrEqual(
    5 * Math.sqrt(trials * chance * (1 - chance)) + 1,
  );
}

// Means and variances are the textbook's.
describe.each<[Distribution, number, number]>([
  [law("uniform", { low: -1, high: 5 }), 2, 3],
  [law("uniform_int", { low: 1, high: 7 }), 3.5, 35 / 12],
  [law("normal", { mu: -3, sigma: 2 }), -3, 4],
  [law("normal_clipped", { mu: 0, sigma: 1, low: 0 }), Math.sqrt(2 / Math.PI), 1 - 2 / Math.PI],
  [
    law("normal_clipped_to_boundary", { mu: 0, sigma: 1, low: 0 }),
    (2 * Math.PI) ** -0.5,
    0.5 - 0.5 / Math.PI,
  ],
  [law("lognormal", { mu: 0, sigma: 0.5 }), Math.exp(0.125), Math.exp(0.5) - Math.exp(0.25)],
  [law("exponential", { beta: 2 }), 2, 4],
  [law("gamma", { k: 0.5, theta: 2 }), 1, 2],
  [law("gamma", { k: 9, theta: 0.5 }), 4.5, 2.25],
  [law("binomial", { n: 10, p: 0.9 }), 9, 0.9],
  [law("binomial", { n: 3e8, p: 1e-5 }), 3000, 2999.97],
  [law("poisson", { lambda_: 0.3 }), 0.3, 0.3],
  [law("poisson", { lambda_: 50 }), 50, 50],
  [law("vonmises", { mu: 0, kappa: 0 }), 0, Math.PI ** 2 / 3],
  [law("vonmises", { mu: 1, kappa: 400 }), 1, 1 / 400 + 0.5 / 400 ** 2],
])("%j", (distribution, mean, variance) => {
  test("has the right statistics", () => {
    const computed = statisticsOf(distribution);
    expect(Math.abs(computed.mean - mean)).toBeLessThan(1e-4 * Math.sqrt(variance));
    expect(computed.variance / variance).toBeCloseTo(1, 3);
  });

  test("draws by them", () => {
    const values = sample(distribution);
    const [drawn, bounds] = [statisticsOf(values), statisticsOf(distribution)];
    expect(Math.abs(drawn.mean - mean)).toBeLessThan(5 * Math.sqrt(variance / DRAWS));
    expect(drawn.low).toBeGreaterThanOrEqual(bounds.low);
    expect(drawn.high).toBeLessThanOrEqual(bounds.high);
    for (const deviations of [-2, -0.6, 0, 0.6, 2]) {
      const x = mean + deviations * Math.sqrt(variance);
      expectShare(values.filter((value) => value <= x).length, DRAWS, probabilityBelow(distribution, x));
    }
  });
});

test("the ziggurats have the right tails", () => {
  const count = 2_000_000;
  const beyond = (values: Float64Array, limit: number) =>
    values.reduce((hits, x) => hits + +(Math.abs(x) > limit), 0);
  const normals = sample(law("normal", { mu: 0, sigma: 1 }), count);
  expectShare(beyond(normals, 0.1), count, 0.920344);
  expectShare(beyond(normals, 3), count, 0.0026998);
  expectShare(beyond(normals, 4.1), count, 4.1315e-5);
  const exponentials = sample(law("exponential", { beta: 1 }), count);
  for (const limit of [0.05, 5, 9.5]) expectShare(beyond(exponentials, limit), count, Math.exp(-limit));
});

test("bounds reach far into a tail, and magnitudes fold", () => {
  const normal = law("normal", { mu: 0, sigma: 1 });
  expect(probabilityBelow(normal, 1.95996)).toBeCloseTo(0.975, 4);
  expect(statisticsOf(normal, 1e10).high).toBeCloseTo(7.0345, 1);
  expect(magnitudesOf(normal).mean).toBeCloseTo(Math.sqrt(2 / Math.PI), 4);
  expect(magnitudesOf(law("uniform", { low: -6, high: 6 }))).toEqual({
    mean: 3,
    variance: 3,
    low: 0,
    high: 6,
  });
  expect(magnitudesOf(Float64Array.of(-1, -3))).toEqual({ mean: 2, variance: 1, low: 1, high: 3 });
});

test("a hypergeometric count keeps its spread among a million million items", () => {
  const [random, counts] = [new Random(streamSeed(1)), hypergeometric(1e12, 1e6, 1e8)];
  const { mean, variance } = statisticsOf(new Float64Array(DRAWS).map(() => drawCount(counts, random)));
  expect(Math.abs(mean - 100)).toBeLessThan(5 * Math.sqrt(100 / DRAWS));
  expect(Math.abs(variance / 100 - 1)).toBeLessThan(5 * Math.sqrt(2 / DRAWS));
});

describe("streams", () => {
  test("differ for every path", () => {
    const paths = [[], ["ab", "c"], ["a", "bc"], [1], ["1"], [1, 0]];
    const seeds = [0, 1, 2 ** 32].flatMap((seed) => paths.map((path) => streamSeed(seed, ...path).join()));
    expect(new Set(seeds).size).toBe(seeds.length);
  });

  test("give the same words singly and in blocks", () => {
    const [one, other] = [new Random(streamSeed(5)), new Random(streamSeed(5))];
    const blocks = [...one.words(3).slice(0, 3), ...one.words(40).slice(0, 40), one.uint32()];
    expect(blocks.map((word) => word >>> 0)).toEqual(blocks.map(() => other.uint32()));
  });

  test("of neighbouring neurons are unrelated", () => {
    const values = drawValues(law("uniform", { low: -1, high: 1 }), 1, "v", 0, DRAWS + 1);
    expectShare(
      values.filter((value, index) => index > 0 && value * values[index - 1] > 0).length,
      DRAWS,
      0.5,
    );
    expectShare(values.filter((value) => value > 0.8).length, DRAWS, 0.1);
  });

  test("give a neuron its value however the population is sliced", () => {
    const gamma = law("gamma", { k: 2, theta: 1 });
    expect(drawValues(gamma, 1, "v", 30, 5)).toEqual(drawValues(gamma, 1, "v", 0, 50).slice(30, 35));
    expect(drawValues(gamma, 1, "u", 30, 5)).not.toEqual(drawValues(gamma, 1, "v", 30, 5));
  });
});
