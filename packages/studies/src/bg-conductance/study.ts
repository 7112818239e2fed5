import { mean, standardDeviation } from "@vspin/api";
import {
  between,
  brief,
  type Claim,
  exactly,
  experiment,
  judge,
  knownToFail,
  over,
  spanOf,
  tally,
  under,
  unjudged,
  within,
} from "../frame/claims.ts";
import { evenAxis, series } from "../frame/figures.ts";
import { Laboratory } from "../frame/laboratory.ts";
import { gather, type Study } from "../frame/study.ts";
import type { Figure, Findings } from "../types.ts";
import { judgeLoneCell, LONE_CELLS } from "./lone-cells.ts";
import { type Name, TASK_INPUT } from "./network.ts";
import { BIN_MS, CHANNELS, firstChoice, SILENT_SHARE } from "./selection.ts";
import type * as Trials from "./trials.ts";

type Trial = Trials.Trial;

export const study: Study = {
  title: "A conductance-based basal ganglia (reconstructed)",
  source: "Igarashi et al. 2011, doi:10.1016/j.neunet.2011.06.008",
  parameters: {},
  async conduct(setting) {
    const laboratory = new Laboratory<typeof Trials>(new URL("./trials.js", import.meta.url), setting);
    const driven = laboratory.repeat(setting.full ? 40 : 10, "task", { input: true }, 50);
    const quiet = laboratory.repeat(setting.full ? 10 : 2, "task", { input: false }, 50);
    const lone = LONE_CELLS.map(async (cell) => judgeLoneCell(cell, await laboratory.once("lone", cell, 1)));
    const parts = await laboratory.finish<Partial<Findings>>([
      Promise.all(lone).then((claims) => ({ checks: experiment("Lone cells, 2 s", claims.flat()) })),
      Promise.all([driven, quiet]).then((trials) => judgeNetwork(...trials)),
    ]);
    return gather(parts);
  },
};

/** Over whole seconds of a trial. */
function rateOf(trial: Trial, name: Name, channel: number, fromS: number, toS: number): number {
  return mean(trial.rates[name][channel - 1].subarray((1000 * fromS) / BIN_MS, (1000 * toS) / BIN_MS));
}

function judgeNetwork(driven: Trial[], quiet: Trial[]): Findings {
  const atRest = (...names: Name[]) =>
    [...driven, ...quiet].map((trial) =>
      mean(names.flatMap((name) => CHANNELS.map((c) => rateOf(trial, name, c, 1, 2)))),
    );
  const task = `Equal input to both channels from 2 to 5 s, ${driven.length} trials`;
  const selectedAnyway = quiet.filter(({ rates }) => firstChoice(rates.SNr) !== undefined).length;
  return {
    checks: [
      ...experiment(`At rest, 1-2 s, in each of ${driven.length + quiet.length} trials`, [
        judge("GPe fires at about 80 Hz", between(60, 90), atRest("GPe")),
        judge("STN fires at about 20 Hz", between(15, 30), atRest("STN")),
        judge("SNr fires (Hz)", over(30), atRest("SNr")),
        judge("FS fires (Hz)", over(30), atRest("FSd", "FSi")),
        judge("MS is silent (Hz)", under(0.5), atRest("MSd", "MSi")),
        judge(`Nothing is selected without the input, in ${quiet.length} trials`, exactly(0), selectedAnyway),
      ]),
      ...experiment(task, selectionClaims(driven)),
      ...experiment("Speed", speedClaims(driven)),
    ],
    figures: (["SNr", "STN", "GPe", "MSd"] as const).map((name) => ({
      ...rateFigure(driven[0], name),
      experiment: task,
    })),
    notes: [
      "The paper gives no wiring, synaptic time constants or SNr cell. Those were fitted so that the network behaves as the paper describes, so this study is a regression test and no evidence for the paper's model.",
      "The fit is narrow, and its 75 ms inhibition is far slower than real GABA-A synapses. The superior colliculus is left out.",
    ],
  };
}

function selectionClaims(trials: Trial[]): Claim[] {
  const choices = trials.map(({ rates }) => firstChoice(rates.SNr));
  const decided = choices.flatMap((choice, i) => (choice ? [{ ...choice, trial: trials[i] }] : []));
  const late = (name: Name, of: "winner" | "loser") =>
    decided.map(({ trial, channel }) => rateOf(trial, name, of === "winner" ? channel : 3 - channel, 9, 10));
  const wins = CHANNELS.map((channel) => decided.filter((choice) => choice.channel === channel).length);
  const seconds = decided.map(({ atMs }) => atMs / 1000);
  const losers = late("SNr", "loser");
  const afterOnset = choices.map((choice) => choice !== undefined && choice.atMs > TASK_INPUT.start);
  return [
    tally("The input makes one channel win", afterOnset, Math.ceil(0.9 * trials.length)),
    {
      claim: "Either channel can win",
      expected: "both do",
      measured: wins.join(" and "),
      passed: wins.every((count) => count > 0),
    },
    judge("The winner's MSd fires at 9-10 s (Hz)", over(2), late("MSd", "winner")),
    judge(
      "The winner's SNr stays shut at 9-10 s, over the loser's",
      under(SILENT_SHARE),
      late("SNr", "winner").map((rate, i) => rate / losers[i]),
    ),
    knownToFail("The reconstruction acts sooner.", {
      ...judge("The time of the action (s)", within(5.3, 1.3), mean(seconds)),
      measured: `${brief(mean(seconds))} ± ${brief(standardDeviation(seconds))}`,
    }),
    knownToFail("The reconstruction does the opposite.", {
      claim: "STN of winner and loser at 9-10 s (Hz)",
      expected: "bursts; fades",
      passed: mean(late("STN", "winner")) > mean(late("STN", "loser")),
      measured: `${brief(mean(late("STN", "winner")))}; ${brief(mean(late("STN", "loser")))}`,
    }),
    ...["Cells burst rhythmically", "Input to MSi biases the choice"].map((claim) =>
      unjudged("Not tried.", { claim, expected: "yes", measured: "not measured" }),
    ),
  ];
}

function speedClaims(trials: Trial[]): Claim[] {
  const reason = "It depends on this host and its load; each trial had one thread. The paper used a GPU.";
  return [
    { claim: "10 s of model take (s)", expected: "8.8", measured: spanOf(trials.map(({ runS }) => runS)) },
    {
      claim: "The slowest 50 ms take (ms)",
      expected: "under 50",
      measured: spanOf(trials.map(({ slowestWindowS }) => 1000 * slowestWindowS)),
    },
  ].map((claim) => unjudged(reason, claim));
}

function rateFigure({ rates }: Trial, name: Name): Figure {
  return {
    kind: "lines",
    title: `${name} in the first trial`,
    x: evenAxis("Time (s)", BIN_MS / 2000, BIN_MS / 1000, rates[name][0].length),
    y: { label: "Rate (Hz)" },
    series: CHANNELS.map((channel, i) => series(`Channel ${channel}`, rates[name][i])),
  };
}
