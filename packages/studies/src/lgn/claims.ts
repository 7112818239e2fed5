import type { Spectrum } from "@vspin/api";
import {
  between,
  brief,
  type Claim,
  experiment,
  judge,
  knownToFail,
  over,
  tally,
  under,
  unjudged,
} from "../frame/claims.ts";
import type { Check } from "../types.ts";
import { flashPeriodMs } from "./network.ts";
import { centroidOf, contrastAt, LINE_CONTRAST, peakOf, powerAt } from "./spectra.ts";

export interface Condition {
  state: "base" | "reduced";
  input: "periodic" | "poisson" | "retina";
  frequency: number;
  nodes: 1 | 3;
}

/** One condition's outcome, over its trials. */
export interface Point extends Condition {
  spectrum: Spectrum;
  /** Of TCR, IN and TRN, in Hz. */
  rates: number[];
}

/** The points that match; those of one node unless `nodes` says otherwise. */
export function select(points: Point[], wanted: Partial<Condition>): Point[] {
  const entries = Object.entries({ nodes: 1, ...wanted }) as [keyof Condition, unknown][];
  return points.filter((point) => entries.every(([field, value]) => point[field] === value));
}

/** A multiple of the true input frequency, whose period is a whole number of ms. */
function harmonic({ frequency }: Point, multiple: number): number {
  return (multiple * 1000) / flashPeriodMs(frequency);
}

export function power(point: Point): number {
  return powerAt(point.spectrum, harmonic(point, 1));
}

/** The power at a multiple of the input frequency, over that at the frequency itself. */
export function ratio(point: Point, multiple: number): number {
  return powerAt(point.spectrum, harmonic(point, multiple)) / power(point);
}

function contrasts(points: Point[], multiples: number[]): number[] {
  return points.flatMap((point) => multiples.map((k) => contrastAt(point.spectrum, harmonic(point, k))));
}

function ratios(points: Point[], multiple: number): number[] {
  return points.map((point) => ratio(point, multiple));
}

function range(points: Point[], fromHz: number, toHz: number): Point[] {
  return points.filter(({ frequency }) => frequency >= fromHz && frequency <= toHz);
}

const LINE = over(LINE_CONTRAST);

export const EXPERIMENTS = {
  periodic: "Periodic input",
  poisson: "Poisson input",
  nodes: "Three nodes",
  retina: "Retina input",
};

export function judgeSpectra(points: Point[]): Check[] {
  return [
    ...experiment(EXPERIMENTS.periodic, periodicClaims(points)),
    ...experiment(EXPERIMENTS.poisson, poissonClaims(points)),
    ...experiment(EXPERIMENTS.nodes, threeNodeClaims(points)),
    ...experiment(EXPERIMENTS.retina, retinaClaims(points)),
  ];
}

function periodicClaims(points: Point[]): Claim[] {
  const base = select(points, { input: "periodic", state: "base" });
  const reduced = select(points, { input: "periodic", state: "reduced" });
  const fast = range(reduced, 40, 50);
  const [base20, reduced20] = [base, reduced].map((state) => range(state, 20, 20)[0]);
  return [
    judge("Both states lock to the input: line at f", LINE, contrasts([...base, ...reduced], [1])),
    judge("Base: lines at 2f and 3f", LINE, contrasts(base, [2, 3])),
    judge("Base, up to 20 Hz: lines at 4f and 5f", LINE, contrasts(range(base, 10, 20), [4, 5])),
    judge("Base: no subharmonic, r(1/2)", under(0.05), ratios(base, 1 / 2)),
    judge("Reduced, up to 34 Hz: no subharmonic, r(1/2)", under(0.1), ratios(range(reduced, 10, 34), 1 / 2)),
    judge("Reduced, from 38 Hz: a subharmonic, r(1/2)", over(0.25), ratios(range(reduced, 38, 50), 1 / 2)),
    judge("Reduced, from 40 Hz: lines at 3f/2 and 5f/2", LINE, contrasts(fast, [3 / 2, 5 / 2])),
    knownToFail(
      "It lies beyond the filter's 100 Hz edge.",
      judge("Reduced, from 40 Hz: power at 7f/2, r(7/2)", over(0.001), ratios(fast, 7 / 2)),
    ),
    ...reducedClaims(reduced),
    judge("Reduced, 20 Hz: weaker than base, power ratio", under(1), power(reduced20) / power(base20)),
  ];
}

/** What the paper finds in the reduced state with either periodic or retina input. */
function reducedClaims(reduced: Point[]): Claim[] {
  const [at10, at20, at40] = [10, 20, 40].map((hz) => range(reduced, hz, hz)[0]);
  return [
    judge("Reduced, 10 Hz: f and 2f nearly tie, r(2)", between(0.9, 1.15), ratio(at10, 2)),
    unjudged("The peaks at 10 and 20 Hz are so alike that a constant's last bit decides.", {
      claim: "Reduced, 10 Hz: the higher peak (Hz)",
      expected: at10.input === "retina" ? "20" : "10",
      measured: brief(peakOf(at10.spectrum).hz),
    }),
    judge("Reduced, 40 Hz: f/2, f and 2f alike, r(1/2) and r(2)", between(0.5, 2), [
      ratio(at40, 1 / 2),
      ratio(at40, 2),
    ]),
    judge("Reduced, 20 Hz: the peak stays (Hz)", between(19.5, 20.5), peakOf(at20.spectrum).hz),
  ];
}

function poissonClaims(points: Point[]): Claim[] {
  const poisson = select(points, { input: "poisson" });
  const shares = poisson.map(({ state, frequency, spectrum }) => {
    const [periodic] = select(points, { input: "periodic", state, frequency });
    return peakOf(spectrum).power / peakOf(periodic.spectrum).power;
  });
  const [base, reduced] = (["base", "reduced"] as const).map((state) =>
    range(select(poisson, { state }), 20, 50).map(({ spectrum }) => spectrum),
  );
  const gamma = between(40, 60);
  const peaksInside = base.map((spectrum) => gamma.holds(peakOf(spectrum).hz));
  return [
    judge("No locking: no line at f", under(LINE_CONTRAST), contrasts(poisson, [1])),
    judge("Far less power: peak over the periodic peak", under(0.01), shares),
    judge("Base, from 20 Hz: centroid (Hz)", gamma, base.map(centroidOf)),
    knownToFail(
      "The spectrum is broad, so its highest point wanders.",
      tally("Base, from 20 Hz: the peak is at 40 to 60 Hz", peaksInside),
    ),
    judge("Reduced, from 20 Hz: slower, centroid (Hz)", under(44), reduced.map(centroidOf)),
  ];
}

function threeNodeClaims(points: Point[]): Claim[] {
  const [one] = select(points, { input: "periodic", state: "base", frequency: 10 });
  const [base] = select(points, { nodes: 3, state: "base" });
  const [reduced] = select(points, { nodes: 3, state: "reduced" });
  return [
    judge("Base: 10 Hz stands out more than in one node, r(2)", under(ratio(one, 2)), ratio(base, 2)),
    judge("Reduced: 20 Hz rivals 10 Hz, r(2)", over(0.9), ratio(reduced, 2)),
    knownToFail(
      "The two peaks nearly tie, and 10 Hz usually stays ahead.",
      judge("Reduced: the peak moves (Hz)", between(19.5, 20.5), peakOf(reduced.spectrum).hz),
    ),
  ];
}

function retinaClaims(points: Point[]): Claim[] {
  const retina = select(points, { input: "retina" });
  return [
    judge("Both states lock to the flashes: line at f", LINE, contrasts(retina, [1])),
    judge("Base: no subharmonic, r(1/2)", under(0.05), ratios(select(retina, { state: "base" }), 1 / 2)),
    ...reducedClaims(select(retina, { state: "reduced" })),
  ];
}
