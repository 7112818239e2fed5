import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { mean, populationMean, type Run } from "@vspin/api";
import { binnedRate } from "../frame/activity.ts";
import { type BoardFigures, boardFigures } from "../frame/board.ts";
import { averaged } from "../frame/figures.ts";
import type { Given } from "../frame/parameters.ts";
import { runTrial } from "../frame/trial.ts";
import type { Condition } from "./claims.ts";
import { flashRecording } from "./flashes.ts";
import lgn, { CELLS, nodeEndings } from "./network.ts";

/** The relay cells' mean voltage, one sample a ms, and the rates of TCR, IN and TRN in Hz. */
export async function respond({ seed, ...condition }: Condition & { seed: number }) {
  const run = await (condition.input === "retina"
    ? runOnRecording(condition, seed)
    : runForOutput({ ...condition }, seed));
  const endings = nodeEndings(condition.nodes);
  return {
    voltage: averaged(endings.map((ending) => populationMean(run, `TCR${ending}`).values)),
    rates: CELLS.map(({ name }) =>
      mean(endings.map((ending) => binnedRate(run, name + ending, 0, run.modelMs))),
    ),
  };
}

/** Records only the relay cells' voltage, and keeps no board time, which a sweep has no use for. */
function runForOutput(parameters: Given, seed: number): Promise<Run> {
  const file = lgn(parameters).toFile();
  const record = file.record?.filter(
    ({ population, variables }) => population.startsWith("TCR") && variables === "v",
  );
  return runTrial({ ...file, record }, { seed, withoutAccounting: true });
}

/** By way of a file, so that the trial takes the path that a real recording would. */
async function runOnRecording(condition: Condition, seed: number): Promise<Run> {
  const folder = mkdtempSync(join(tmpdir(), "vspin-retina-"));
  try {
    const recording = join(folder, "flashes.aedat");
    writeFileSync(recording, flashRecording(condition.frequency, seed));
    return await runForOutput({ ...condition, recording }, seed);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** As the paper ran it. */
export async function onBoard({ seed }: { seed: number }): Promise<BoardFigures> {
  return boardFigures(await runTrial(lgn({}), { seed, toolchain: 4 }));
}
