import { expect, test } from "vitest";
import { bootstrapEqualMeans } from "./bootstrap.ts";
import { histogram, ksDistance, median, standardDeviation } from "./statistics.ts";

test("median and deviation", () => {
  expect([median([10, 2, 1]), median([4, 1, 10, 2]), median([])]).toEqual([2, 3, Number.NaN]);
  expect(standardDeviation([1, 2, 3])).toBe(1);
});

test("a histogram's range holds its start and not its end", () => {
  expect([...histogram([-1, 0, 0.5, 1, 2.4, 2.5], { from: 0, to: 2.5, width: 1 })]).toEqual([2, 1, 1]);
  expect(() => histogram([], { from: 0, to: 1, width: 0 })).toThrow("bin width");
  expect(() => histogram([], { from: 0, to: 1, width: 1e-12 })).toThrow("bins");
});

test("the Kolmogorov-Smirnov distance treats ties as one step", () => {
  expect(ksDistance([1, 1, 2, 2], [1, 2])).toBe(0);
  expect(ksDistance([1, 2], [3])).toBe(1);
  expect(() => ksDistance([1, Number.NaN], [3])).toThrow("first[1]");
});

test("the bootstrap tells shifted samples from alike ones, in either order", () => {
  const sample = Array.from({ length: 30 }, (_, i) => (i * 7) % 11);
  const shifted = (by: number) => sample.map((value) => value + by);
  const options = { seed: 1, draws: 2000 };
  expect(bootstrapEqualMeans(sample, shifted(4), options).asl).toBeLessThan(0.001);
  expect(bootstrapEqualMeans(shifted(4), sample, options)).toMatchObject({
    asl: 0,
    difference: expect.closeTo(4),
  });
  expect(bootstrapEqualMeans(sample, shifted(0.1), options).asl).toBeGreaterThan(0.3);
});

test("the bootstrap sees no difference between two silent populations", () => {
  expect(bootstrapEqualMeans([0, 0, 0], [0, 0, 0], { seed: 1 }).asl).toBe(1);
});
