import { mean } from "@vspin/api";
import { secondsOf } from "../frame/activity.ts";
import { type BoardFigures, powerClaims } from "../frame/board.ts";
import { between, type Criterion, exactly, experiment, judge, over, tally, under } from "../frame/claims.ts";
import { averaged, evenAxis, series } from "../frame/figures.ts";
import type { Findings, LinesFigure } from "../types.ts";
import { NUCLEI, type Nucleus } from "./network.ts";
import { CHANNELS, WINDOWS } from "./selection.ts";
import type { Selection } from "./trials.ts";

const BASE_RATES: Record<Nucleus, Criterion> = {
  D1: between(0.35, 0.55),
  D2: under(0.05),
  FSI: under(0.05),
  STN: between(12, 14),
  GPe: between(28.5, 31),
  SNr: between(20, 23.5),
};

export function judgeRest(trials: Record<Nucleus, Float64Array>[]): Partial<Findings> {
  const rates = NUCLEI.map((label) => series(label, averaged(trials.map((trial) => trial[label]))));
  const claims = NUCLEI.map((label, i) =>
    judge(`${label} rate (Hz)`, BASE_RATES[label], mean(rates[i].values)),
  );
  const x = evenAxis("Time (s)", 0.05, 0.1, rates[0].values.length);
  return {
    checks: experiment(`One channel at rest, mean of ${trials.length} trials`, claims),
    figures: [{ kind: "lines", title: "Base rates", x, y: { label: "Rate (Hz)" }, series: rates }],
  };
}

/** The SNr rates, in Hz, of the channels named, in one of the windows. */
const SELECTION = [
  { window: 0, channels: [1, 2, 3], claim: "all are held back", rate: between(24, 34) },
  { window: 1, channels: [1], claim: "channel 1 is released", rate: between(11, 19) },
  { window: 1, channels: [2, 3], claim: "channels 2 and 3 are held back", rate: between(24, 34) },
  { window: 2, channels: [2], claim: "channel 2 is released", rate: between(3, 12) },
  { window: 2, channels: [1], claim: "channel 1 does not recover", rate: between(11, 19) },
  { window: 2, channels: [3], claim: "channel 3 is held back", rate: between(24, 34) },
];

export function judgeSelection(trials: Selection[]): Partial<Findings> {
  const rates = SELECTION.map(({ window, channels, claim, rate }) => {
    const measured = trials.flatMap(({ windows }) => channels.map((channel) => windows[window][channel - 1]));
    return judge(
      `${secondsOf(WINDOWS[window].fromMs, WINDOWS[window].toMs)}: ${claim}, SNr (Hz)`,
      rate,
      measured,
    );
  });
  const wins = trials.map(({ windows: [, , [first, second, third]] }) => second < Math.min(first, third));
  return {
    checks: experiment(`Action selection, in each of ${trials.length} trials`, [
      ...rates,
      tally("The largest input wins", wins),
    ]),
    figures: [outputFigure("Action selection", trials)],
  };
}

export function judgeDopamine(none: Selection[], usual: Selection[], most: Selection[]): Partial<Findings> {
  const contrast = (trials: Selection[]) => {
    const [, second, third] = averaged(trials.map(({ windows }) => windows[2]));
    return second / third;
  };
  return {
    checks: experiment("Dopamine: SNr of channel 2 over channel 3 at 7-9 s", [
      judge("Without dopamine no action is released", over(0.5), contrast(none)),
      judge("At the paper's levels one is", under(0.4), contrast(usual)),
      judge("At 4/3 of them too", under(0.4), contrast(most)),
    ]),
    figures: [outputFigure("Without dopamine", none), outputFigure("With 4/3 of the dopamine", most)],
    notes: [
      "The paper never varies dopamine, so that experiment has no board result. The tolerances are all ours.",
    ],
  };
}

function outputFigure(title: string, trials: Selection[]): LinesFigure {
  const outputs = CHANNELS.map((channel, i) =>
    series(`Channel ${channel}`, averaged(trials.map(({ perSecond }) => perSecond[i]))),
  );
  const x = evenAxis("Time (s)", 0.5, 1, outputs[0].values.length);
  return { kind: "lines", title, x, y: { label: "SNr rate (Hz)" }, series: outputs };
}

export function judgeBoard(one: BoardFigures, three: BoardFigures): Partial<Findings> {
  return {
    checks: [
      ...experiment("One channel on the board, 10 s at time scale 10", [
        judge("Cores", exactly(32), one.cores),
        judge("Chips", exactly(2), one.chips),
        ...powerClaims(one, { watts: 0.8, seconds: 100 }),
      ]),
      ...experiment("Three channels on the board, 10 s at time scale 10", [
        judge("Cores", exactly(96), three.cores),
        judge("Chips", between(6, 7), three.chips),
        ...powerClaims(three, { watts: 1.8, seconds: 100 }),
      ]),
    ],
  };
}
