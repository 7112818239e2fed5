import fc from "fast-check";
import { expect, test } from "vitest";
import { BINS, binOf, quantileOf } from "./histogram.ts";
import { Pacer } from "./pacer.ts";

test("a late tick is reported, and later deadlines do not move", () => {
  let time = 0;
  const pacer = new Pacer({ paced: true, tickMs: 0.1, windowTicks: 500 }, () => (time += 0.001));
  pacer.restart();
  for (let tick = 0; tick < 1000; tick++) {
    time += tick === 500 ? 0.35 : 0.01;
    pacer.finished(1);
  }
  expect(time).toBeCloseTo(100, 2);
  const { lateness } = pacer.report();
  expect(lateness).toMatchObject({ medianMs: 0, p99Ms: 0, ticksMissed: 3 });
  expect(lateness.worstMs).toBeCloseTo(0.25, 2);
});

test("a histogram's quantile is never below the true one, nor 2% above it", () => {
  const values = fc.array(fc.integer({ min: 0, max: 2 ** 31 - 1 }), { minLength: 1 });
  const property = fc.property(values, fc.constantFrom(0.5, 0.99), (all, quantile) => {
    const counts = new Uint32Array(BINS);
    for (const value of all) counts[binOf(value)]++;
    const wanted = all.toSorted((a, b) => a - b)[Math.ceil(quantile * all.length) - 1];
    const got = quantileOf((bin) => counts[bin], quantile, all.length);
    return got >= wanted && got <= 1.02 * wanted;
  });
  fc.assert(property, { seed: 1 });
});
