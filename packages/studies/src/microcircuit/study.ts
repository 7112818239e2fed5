import {
  type Arithmetic,
  buildNetwork,
  cellRates,
  intervalVariation,
  pairCorrelations,
  type Run,
  simulate,
  spikesBetween,
  spikeTrains,
} from "@vspin/api";
import { boardFigures } from "../frame/board.ts";
import { numberIn, wholeIn } from "../frame/parameters.ts";
import { gather, type Study, trialSeed } from "../frame/study.ts";
import { LAYERS } from "./anatomy.ts";
import { judgeBoard } from "./board.ts";
import { type Activity, judgeDistributions, judgeRates } from "./findings.ts";
import microcircuit, { PARAMETERS } from "./network.ts";

/** The start-up transient, which is discarded. */
const SETTLE_MS = 500;
const CORRELATION_BIN_MS = 2;

/** `seconds` are those measured, and `seeds` the float64 runs; unless they are given, `full` decides. */
const parameters = { ...PARAMETERS, seconds: numberIn(0.01, 3600, 0), seeds: wholeIn(2, 100, 0) };

export const study: Study<typeof parameters> = {
  title: "The cortical microcircuit in fixed and floating point",
  source: "Potjans and Diesmann 2014; van Albada et al. 2018",
  parameters,
  async conduct(setting, { scale, drive, synapse_cores, seconds, seeds }) {
    const network = await buildNetwork(microcircuit, {
      scale,
      drive,
      ...(synapse_cores >= 0 && { synapse_cores }),
    });
    const measuredMs = Math.ceil(1000 * seconds) || (setting.full ? 10_000 : 1000);
    const floatRuns = seeds || (setting.full ? 3 : 2);

    // One run at a time, on all threads: at full size each takes gigabytes.
    let runsDone = 0;
    const run = (trial: number, arithmetic: Arithmetic) =>
      simulate(network, {
        seed: trialSeed(setting, trial),
        time: SETTLE_MS + measuredMs,
        threads: setting.threads,
        arithmetic,
        onProgress: ({ doneMs, totalMs }) =>
          setting.onProgress?.((runsDone + doneMs / totalMs) / (floatRuns + 1)),
      }).finally(() => runsDone++);

    const onBoard = await run(0, "s16.15");
    const fixed = activityOf(onBoard, setting.full);
    const floats: Activity[] = [];
    for (let trial = 0; trial < floatRuns; trial++)
      floats.push(activityOf(await run(trial, "float64"), setting.full));
    return gather([
      judgeRates(fixed, floats[0], scale),
      judgeDistributions(fixed, floats),
      judgeBoard(boardFigures(onBoard), scale),
      {
        notes: [...onBoard.warnings, ...(onBoard.notes ?? [])]
          .filter(({ code }) => code === "ring_buffer_saturated")
          .map(({ message }) => message),
      },
      {
        notes: [
          `Scale ${scale}, ${drive} drive; ${measuredMs / 1000} s measured after ${SETTLE_MS} ms.`,
          "The float64 runs keep the board's 16-bit weights and ring buffers, since exact ones would take several times the memory.",
        ],
      },
    ]);
  },
};

function activityOf(run: Run, full: boolean): Activity {
  return LAYERS.map(({ label }) => {
    const trains = spikesBetween(spikeTrains(run, label), SETTLE_MS);
    return {
      rates: cellRates(trains),
      variation: intervalVariation(trains),
      correlations: pairCorrelations(trains, CORRELATION_BIN_MS, full ? 250 : 50),
    };
  });
}
