import { describe, expect, test } from "vitest";
import { parseNetwork } from "../file/parse.ts";
import { statisticsOf } from "../random/statistics.ts";
import { createWiring } from "./wiring.ts";

const DRAWN = {
  weight: { distribution: "normal_clipped", mu: 1, sigma: 1, low: 0 },
  delay: { distribution: "uniform", low: 1, high: 5 },
};

/** With one size, the population connects to itself. */
function wiringOf(connector: object, sizes: number[], seed = 1, more: object = {}) {
  const populations = sizes.map((size, index) => ({ label: `p${index}`, size, cell_type: "IF_curr_exp" }));
  const projections = [{ pre: "p0", post: `p${sizes.length - 1}`, connector, synapse: DRAWN, ...more }];
  return createWiring(parseNetwork({ populations, projections }), 0, seed);
}

function sourcesOf(connector: object, sizes: number[], seed = 1, more: object = {}): number[][] {
  const wiring = wiringOf(connector, sizes, seed, more);
  return Array.from({ length: sizes[sizes.length - 1] }, (_, target) => {
    const count = wiring.draw(target, false);
    return [...wiring.sources.subarray(0, count)];
  });
}

function fanOuts(sources: number[][], size: number): Float64Array {
  const counts = new Float64Array(size);
  for (const source of sources.flat()) counts[source]++;
  return counts;
}

/** Within five standard errors of both. */
function expectSpread(counts: Float64Array, mean: number, variance: number): void {
  const found = statisticsOf(counts);
  expect(Math.abs(found.mean - mean)).toBeLessThanOrEqual(5 * Math.sqrt(variance / counts.length) + 1e-9);
  expect(Math.abs(found.variance - variance)).toBeLessThanOrEqual(
    5 * variance * Math.sqrt(2.1 / counts.length),
  );
}

describe.each<[object, number, number, number, boolean]>([
  // The connector; the mean of either degree; the variances of fan-in and fan-out; whether pairs are distinct.
  [{ type: "AllToAllConnector" }, 500, 0, 0, true],
  [{ type: "FixedProbabilityConnector", p_connect: 0.2 }, 100, 80, 80, true],
  [{ type: "FixedProbabilityConnector", p_connect: 1 }, 500, 0, 0, true],
  [{ type: "FixedProbabilityConnector", p_connect: 0 }, 0, 0, 0, true],
  [{ type: "FixedNumberPreConnector", n: 250 }, 250, 0, 125, true],
  [{ type: "FixedNumberPreConnector", n: 250, with_replacement: true }, 250, 0, 249.5, false],
  [{ type: "FixedNumberPostConnector", n: 250 }, 250, 125, 0, true],
  [{ type: "FixedTotalNumberConnector", n: 501 * 250 }, 250, 249.5, 249.5, false],
  [{ type: "FixedTotalNumberConnector", n: 501 * 250, with_replacement: false }, 250, 125, 125, true],
  [{ type: "FixedTotalNumberConnector", n: 501 * 500, with_replacement: false }, 500, 0, 0, true],
])("%j", (fields, mean, inVariance, outVariance, isDistinct) => {
  const connector = { ...fields, allow_self_connections: false };

  test("has the right degrees, and spares self-connections", () => {
    const sources = sourcesOf(connector, [501]);
    expectSpread(
      Float64Array.from(sources, ({ length }) => length),
      mean,
      inVariance,
    );
    expectSpread(fanOuts(sources, 501), mean, outVariance);
    expect(sources.some((own, target) => own.includes(target) || Math.max(...own) > 500)).toBe(false);
    expect(sources.every((own) => new Set(own).size === own.length)).toBe(isDistinct);
    if ("n" in fields) expect(sources.flat()).toHaveLength(501 * mean);
  });

  test("gives a target the same synapses in any order, with or without weights", () => {
    const [fresh, used] = [wiringOf(connector, [501]), wiringOf(connector, [501])];
    for (const target of [3, 400, 7]) used.draw(target, true);
    const count = fresh.draw(7, false);
    expect(fresh.sources.slice(0, count)).toEqual(used.sources.slice(0, count));
    expect(fresh.delays.slice(0, count)).toEqual(used.delays.slice(0, count));
    expect(fresh.draw(7, true)).toBe(count);
    expect(fresh.weights.slice(0, count)).toEqual(used.weights.slice(0, count));
  });
});

test("one to one takes the smaller size, and only a population's own neurons count as self", () => {
  expect(sourcesOf({ type: "OneToOneConnector" }, [2, 3])).toEqual([[0], [1], []]);
  expect(sourcesOf({ type: "OneToOneConnector" }, [3, 2])).toEqual([[0], [1]]);
  expect(sourcesOf({ type: "AllToAllConnector", allow_self_connections: false }, [2, 1])).toEqual([[0, 1]]);
});

test("a list keeps its order and repeats, and draws what it leaves out", () => {
  const connections = [
    [2, 1, 0.5],
    [0, 0, 0.1],
    [1, 1, 0.7],
    [2, 1, 0.9],
  ];
  const wiring = wiringOf({ type: "FromListConnector", connections }, [3, 2]);
  expect(wiring.draw(1, true)).toBe(3);
  expect([...wiring.sources.slice(0, 3), ...wiring.weights.slice(0, 3)]).toEqual([2, 1, 2, 0.5, 0.7, 0.9]);
  expect(new Set(wiring.delays.slice(0, 3).filter((delay) => delay >= 1 && delay < 5)).size).toBe(3);
});

test("the run's seed and the label decide the draw, unless the projection has its own seed", () => {
  const draw = (seed: number, more = {}) =>
    sourcesOf({ type: "FixedNumberPreConnector", n: 5 }, [50], seed, more);
  expect(draw(1)).not.toEqual(draw(2));
  expect(draw(1)).not.toEqual(draw(1, { label: "other" }));
  expect(draw(1, { seed: 9 })).toEqual(draw(2, { seed: 9, label: "other" }));
});
