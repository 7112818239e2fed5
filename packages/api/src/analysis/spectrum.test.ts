import { expect, test } from "vitest";
import { bandPass } from "./filter.ts";
import { welch } from "./spectrum.ts";

const sampleRateHz = 1000;
const band = { sampleRateHz, lowHz: 1, highHz: 100, order: 10 };

function sine(hz: number, samples: number): Float64Array {
  return new Float64Array(samples).map((_, n) => Math.sin((2 * Math.PI * hz * n) / sampleRateHz));
}

function settledAmplitude(values: Float64Array): number {
  const settled = values.subarray(15_000, 25_000);
  return Math.sqrt((2 * settled.reduce((sum, value) => sum + value ** 2, 0)) / settled.length);
}

test.each([
  [1, Math.SQRT1_2],
  [10, 1],
  [100, Math.SQRT1_2],
  [150, 0.1019],
])("the band-pass has the Butterworth gain at %d Hz, squared when run both ways", (hz, gain) => {
  const input = sine(hz, 40_000);
  expect(settledAmplitude(bandPass(input, band))).toBeCloseTo(gain, 4);
  expect(settledAmplitude(bandPass(input, { ...band, zeroPhase: true }))).toBeCloseTo(gain ** 2, 4);
});

test("a sine's spectrum peaks at its frequency and sums to its power", () => {
  const { stepHz, density } = welch(sine(20, 5000), { sampleRateHz, segment: 1000, padTo: 4000 });
  expect(density.indexOf(Math.max(...density)) * stepHz).toBe(20);
  expect(Math.max(...density)).toBeCloseTo(0.3666, 4);
  expect(density.reduce((sum, value) => sum + value) * stepHz).toBeCloseTo(0.5, 4);
});

test("options that have no meaning are refused by name", () => {
  const input = sine(20, 100);
  expect(() => bandPass(input, { ...band, order: 5 })).toThrow("even order");
  expect(() => bandPass(input, { ...band, highHz: 500 })).toThrow("half the sample rate");
  expect(() => welch(input, { sampleRateHz, segment: 200 })).toThrow("Give at least 200");
  expect(() => welch(input, { sampleRateHz, segment: 50, overlap: 50 })).toThrow("overlap");
});
