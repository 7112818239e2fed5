import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import {
  type BandPassOptions,
  bandPass,
  intervalVariation,
  ksDistance,
  pairCorrelations,
  type WelchOptions,
  welch,
} from "@vspin/api";
import { Random, streamSeed } from "@vspin/network";
import { beforeAll, expect, test } from "vitest";
import { pythonWith } from "../python.ts";

const random = new Random(streamSeed(1, "scipy"));
const values = Array.from({ length: 5000 }, (_, n) => 3 + Math.sin(n / 8) + random.normal());
const toMs = 2000;
const trains = [40, 75, 300, 1200].map((count) =>
  Array.from({ length: count }, () => Math.floor(random.uniform() * toMs * 10) / 10).sort((a, b) => a - b),
);
const filters: BandPassOptions[] = [
  { sampleRateHz: 1000, lowHz: 1, highHz: 100, order: 10, zeroPhase: true },
  { sampleRateHz: 1000, lowHz: 1, highHz: 100, order: 10, zeroPhase: false },
  { sampleRateHz: 1000, lowHz: 8, highHz: 12, order: 2, zeroPhase: false },
  { sampleRateHz: 10_000, lowHz: 300, highHz: 4900, order: 8, zeroPhase: true },
  { sampleRateHz: 250, lowHz: 13, highHz: 30, order: 22, zeroPhase: false },
];
const spectra: WelchOptions[] = [
  { sampleRateHz: 1000, window: "hamming", segment: 1000, overlap: 500, padTo: 4000 },
  { sampleRateHz: 10_000, window: "hann", segment: 256, overlap: 0, padTo: 256 },
  { sampleRateHz: 50, window: "boxcar", segment: 333, overlap: 100, padTo: 997 },
];

let scipy: {
  filtered: number[][];
  spectra: number[][];
  variation: number[];
  correlations: number[];
  distance: number;
};

beforeAll(() => {
  const script = fileURLToPath(new URL("analysis-scipy.py", import.meta.url));
  const input = JSON.stringify({ values, trains, toMs, filters, spectra });
  scipy = JSON.parse(execFileSync(pythonWith("scipy", ["scipy"]), [script], { input, encoding: "utf8" }));
});

/** Every value agrees to within a billionth of the largest. */
function expectSame(ours: Float64Array, theirs: number[]): void {
  expect(ours.length).toBe(theirs.length);
  const worst = Math.max(...theirs.map((value, i) => Math.abs(value - ours[i])));
  expect(worst).toBeLessThan(1e-9 * Math.max(...theirs.map(Math.abs)));
}

test.each([...filters.entries()])("band-pass %d equals SciPy's", (i, options) => {
  expectSame(bandPass(values, options), scipy.filtered[i]);
});

test.each([...spectra.entries()])("spectrum %d equals SciPy's", (i, options) => {
  expectSame(welch(values, options).density, scipy.spectra[i]);
});

test("spike statistics equal SciPy's", () => {
  const spikes = { timesMs: trains.map((times) => Float64Array.from(times)), fromMs: 0, toMs };
  expectSame(intervalVariation(spikes), scipy.variation);
  expectSame(pairCorrelations(spikes, 2), scipy.correlations);
  expect(ksDistance(trains[0], trains[1])).toBeCloseTo(scipy.distance, 12);
});
