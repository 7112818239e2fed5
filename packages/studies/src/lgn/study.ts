import { type BoardFigures, powerClaims } from "../frame/board.ts";
import { brief, type Claim, type Criterion, exactly, experiment, judge, near } from "../frame/claims.ts";
import { averaged, evenAxis, plotted, series } from "../frame/figures.ts";
import { Laboratory } from "../frame/laboratory.ts";
import { gather, type Study } from "../frame/study.ts";
import type { Figure, Findings } from "../types.ts";
import { type Condition, EXPERIMENTS, judgeSpectra, type Point, power, ratio, select } from "./claims.ts";
import { BAND_HZ, densityBetween, responseSpectrum } from "./spectra.ts";
import type * as Trials from "./trials.ts";

const TRIALS_PER_POINT = 10;
const STATES = ["base", "reduced"] as const;
const INPUTS = ["periodic", "poisson"] as const;

function conditions(stepHz: number): Condition[] {
  const sweep = Array.from({ length: 40 / stepHz + 1 }, (_, i) => 10 + i * stepHz);
  return STATES.flatMap((state): Condition[] => [
    { state, input: "periodic", frequency: 10, nodes: 3 },
    ...[10, 20, 40].map((frequency) => ({ state, input: "retina", frequency, nodes: 1 }) as const),
    ...INPUTS.flatMap((input) => sweep.map((frequency) => ({ state, input, frequency, nodes: 1 }) as const)),
  ]);
}

export const study: Study = {
  title: "The visual thalamus locks to a flashing light",
  source: "Sen-Bhattacharya et al. 2017, Front. Neurosci. 11:454",
  parameters: {},
  async conduct(setting) {
    const laboratory = new Laboratory<typeof Trials>(new URL("./trials.js", import.meta.url), setting);
    const points = conditions(setting.full ? 1 : 5).map(async (condition): Promise<Point> => {
      const trials = await laboratory.repeat(TRIALS_PER_POINT, "respond", condition, condition.nodes);
      const spectrum = responseSpectrum(trials.map(({ voltage }) => voltage));
      return { ...condition, spectrum, rates: [...averaged(trials.map(({ rates }) => rates))] };
    });
    const parts = await laboratory.finish<Partial<Findings>>([
      Promise.all(points).then((all) =>
        gather([{ checks: judgeSpectra(all), figures: figuresOf(all) }, regression(all)]),
      ),
      laboratory.once("onBoard", {}, 1).then(judgeBoard),
    ]);
    const notes = [
      "r(k) is the power at k times the input frequency f over that at f. A line's figure is its power over the median 2 to 4 Hz away.",
      "The paper's findings are qualitative; the thresholds, and the details of the filter and spectrum, are ours.",
      "The paper's retina recordings are not public. The retina input here is a synthetic AEDAT 2.0 file.",
    ];
    return gather([...parts, { notes }]);
  },
};

/** From an independent s16.15 model of the network, not from a board: power in mV^2/Hz, and TCR, IN and TRN rates. */
const REGRESSION = [
  { state: "base", frequency: 10, power: [7.4, 7.6], rates: [9, 36.5, 20] },
  { state: "base", frequency: 20, power: [20.3, 22], rates: [16.5, 73, 31] },
  { state: "base", frequency: 40, power: [78, 80], rates: [22.4, 144, 31] },
  { state: "reduced", frequency: 10, power: [5, 5.3], rates: [9.1, 36.5, 20] },
  { state: "reduced", frequency: 20, power: [14.4, 15.3], rates: [16.4, 73, 29] },
  { state: "reduced", frequency: 40, power: [7.6, 8.2], rates: [18.2, 144, 30] },
] as const;

const TOLERANCE = 0.1;

function nearRange([least, most]: readonly number[]): Criterion {
  const holds = (value: number) => value >= least * (1 - TOLERANCE) && value <= most * (1 + TOLERANCE);
  return { text: `${least} to ${most}`, holds };
}

function regression(points: Point[]): Partial<Findings> {
  const found = REGRESSION.map(
    ({ state, frequency }) => select(points, { input: "periodic", state, frequency })[0],
  );
  const claims = REGRESSION.flatMap((wanted, i): Claim[] => [
    judge(
      `${wanted.state}, ${wanted.frequency} Hz: power at f (mV²/Hz)`,
      nearRange(wanted.power),
      power(found[i]),
    ),
    {
      claim: `${wanted.state}, ${wanted.frequency} Hz: TCR, IN, TRN (Hz)`,
      expected: wanted.rates.join(", "),
      measured: found[i].rates.map(brief).join(", "),
      passed: wanted.rates.every((rate, k) => near(rate, TOLERANCE).holds(found[i].rates[k])),
    },
  ]);
  const table: Figure = {
    kind: "table",
    title: "Harmonics under periodic input",
    columns: ["State", "f (Hz)", "r(1/2)", "r(2)", "r(3)"],
    rows: found.map((point) => [
      point.state,
      point.frequency,
      ...[1 / 2, 2, 3].map((k) => brief(ratio(point, k))),
    ]),
  };
  return { checks: experiment("Within 10% of an independent fixed-point model", claims), figures: [table] };
}

function judgeBoard(board: BoardFigures): Partial<Findings> {
  return {
    checks: experiment("On the board, toolchain 4, 6 s at time scale 10", [
      judge("Cores", exactly(8), board.cores),
      judge("Chips", exactly(1), board.chips),
      ...powerClaims(board, { watts: 0.3, seconds: 60 }),
    ]),
  };
}

function figuresOf(points: Point[]): Figure[] {
  const band = ({ spectrum }: Point) => densityBetween(spectrum, BAND_HZ.lowHz, BAND_HZ.highHz);
  const response = evenAxis(
    "Response frequency (Hz)",
    BAND_HZ.lowHz,
    points[0].spectrum.stepHz,
    band(points[0]).length,
  );
  const density = { label: "Power (mV²/Hz)", log: true };
  const maps = STATES.flatMap((state) =>
    INPUTS.map((input): Figure => {
      const sweep = select(points, { state, input });
      const x = series(
        "Input frequency (Hz)",
        sweep.map(({ frequency }) => frequency),
      );
      const z = { ...density, columns: sweep.map((point) => plotted(band(point))) };
      return {
        kind: "heatmap",
        experiment: EXPERIMENTS[input],
        title: `TCR spectra, ${state} state, ${input} input`,
        x,
        y: response,
        z,
      };
    }),
  );
  const spectra = (title: string, wanted: Partial<Condition>): Figure => {
    const lines = select(points, wanted).map((point) =>
      series(`${point.state}, ${point.frequency} Hz`, band(point)),
    );
    return { kind: "lines", title, experiment: title, x: response, y: density, series: lines };
  };
  return [
    ...maps,
    spectra(EXPERIMENTS.nodes, { nodes: 3 }),
    spectra(EXPERIMENTS.retina, { input: "retina" }),
  ];
}
