import { expect, test } from "vitest";
import { Laboratory } from "../frame/laboratory.ts";
import { type Condition, type Point, power, ratio } from "./claims.ts";
import { centroidOf, contrastAt, LINE_CONTRAST, peakOf, responseSpectrum } from "./spectra.ts";
import type * as Trials from "./trials.ts";

function waves(...parts: [hz: number, amplitude: number][]): Float64Array {
  const at = (ms: number) =>
    parts.reduce((sum, [hz, size]) => sum + size * Math.sin((2 * Math.PI * hz * ms) / 1000), -65);
  return new Float64Array(6000).map((_, ms) => at(ms));
}

test("a response is judged against the true frequency of a whole-ms period", () => {
  const spectrum = responseSpectrum([waves([1000 / 27, 2], [500 / 27, 1])]);
  const point: Point = { state: "base", input: "periodic", frequency: 36, nodes: 1, spectrum, rates: [] };
  expect(ratio(point, 1 / 2)).toBeCloseTo(0.25, 2);
  expect(peakOf(spectrum).hz).toBe(37);
  expect(centroidOf(spectrum)).toBeCloseTo((4 * 37.04 + 18.52) / 5, 1);
  expect(contrastAt(spectrum, 1000 / 27)).toBeGreaterThan(LINE_CONTRAST);
  expect(contrastAt(spectrum, 60)).toBeLessThan(LINE_CONTRAST);
});

test("trials are averaged before the spectrum, so what is not locked cancels", () => {
  expect(peakOf(responseSpectrum([waves([20, 1], [45, 5]), waves([20, 1], [45, -5])])).hz).toBe(20);
});

/** Worker threads load the package as built. */
async function respond(condition: Condition, trials: number, seed: number, threads: number) {
  const module = new URL("../../dist/lgn/trials.js", import.meta.url);
  const laboratory = new Laboratory<typeof Trials>(module, { seed, threads, full: false });
  const [outcomes] = await laboratory.finish([laboratory.repeat(trials, "respond", condition, 1)]);
  return outcomes.map(({ voltage }) => voltage);
}

test("the reduced state answers a 40 Hz retina at half the frequency too", async () => {
  const condition: Condition = { state: "reduced", input: "retina", frequency: 40, nodes: 1 };
  const point = { ...condition, spectrum: responseSpectrum(await respond(condition, 4, 1, 1)), rates: [] };
  expect(power(point)).toBeGreaterThan(1);
  expect(ratio(point, 1 / 2)).toBeGreaterThan(0.25);
});

test("a trial follows from the study's seed alone, not from the threads or the number of trials", async () => {
  const condition: Condition = { state: "base", input: "poisson", frequency: 20, nodes: 1 };
  const [first, second] = await respond(condition, 2, 5, 1);
  expect((await respond(condition, 3, 5, 2)).slice(0, 2)).toEqual([first, second]);
  expect(second).not.toEqual(first);
  expect((await respond(condition, 1, 6, 1))[0]).not.toEqual(first);
});
