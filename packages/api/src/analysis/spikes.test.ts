import { describe, expect, test } from "vitest";
import {
  cellRates,
  interspikeIntervals,
  intervalVariation,
  meanRate,
  pairCorrelations,
  rateHistogram,
  type SpikeTrains,
  spikesBetween,
} from "./spikes.ts";

function trains(toMs: number, ...cells: number[][]): SpikeTrains {
  return { timesMs: cells.map((times) => Float64Array.from(times)), fromMs: 0, toMs };
}

describe("rates", () => {
  const two = trains(250, [0, 99.9, 100, 240], []);

  test("count silent cells", () => {
    expect([...cellRates(two)]).toEqual([16, 0]);
    expect(meanRate(two)).toBe(8);
  });

  test("a window holds its start and not its end", () => {
    expect([...spikesBetween(two, 100, 240).timesMs[0]]).toEqual([100]);
    expect(meanRate(spikesBetween(two, 200))).toBe(10);
  });

  test("a window beyond the recording is refused, since it would dilute the rate", () => {
    expect(() => spikesBetween(two, 100, 300)).toThrow("Stay within 0 to 250 ms");
    expect(() => spikesBetween(two, 100, 100)).toThrow("window");
  });

  test("a short last bin is scaled by its own length", () => {
    expect([...rateHistogram(two, 100)]).toEqual([10, 5, 10]);
  });

  test("a spike on a decimal bin edge opens that bin", () => {
    expect([...rateHistogram(trains(0.8, [0.3, 0.6, 0.7]), 0.1)].map(Math.sign)).toEqual([
      0, 0, 0, 1, 0, 0, 1, 1,
    ]);
  });
});

test("interval statistics leave out cells with under three spikes", () => {
  const three = trains(100, [10, 20, 30, 40], [5, 50], [0, 10, 40], []);
  expect(interspikeIntervals(three).map((intervals) => [...intervals])).toEqual([
    [10, 10, 10],
    [45],
    [10, 30],
    [],
  ]);
  expect([...intervalVariation(three)]).toEqual([0, 0.5]);
});

test("correlations pass over silent cells, and stop at the number asked for", () => {
  const cells = trains(8, [0, 4], [], [1, 5], [2, 6], [0]);
  expect([...pairCorrelations(cells, 2, 3)]).toEqual([1, -1, -1]);
});
