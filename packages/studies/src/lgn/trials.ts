import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { mean, meanRate, populationMean, type Run, spikeTrains } from "@vspin/api";
import { type BoardFigures, boardFigures } from "../frame/board.ts";
import { averaged } from "../frame/figures.ts";
import { runTrial } from "../frame/trial.ts";
import type { Condition } from "./claims.ts";
import { flashRecording } from "./flashes.ts";
import lgn, { CELLS, nodeEndings } from "./network.ts";

/** The relay cells' mean voltage, one sample a ms, and the rates of TCR, IN and TRN in Hz. */
export async function respond({ seed, ...condition }: Condition & { seed: number }) {
  const run = await (condition.input === "retina"
    ? runOnRecording(condition, seed)
    : runTrial(lgn(condition), { seed }));
  const endings = nodeEndings(condition.nodes);
  return {
    voltage: averaged(endings.map((ending) => populationMean(run, `TCR${ending}`).values)),
    rates: CELLS.map(({ name }) => mean(endings.map((ending) => meanRate(spikeTrains(run, name + ending))))),
  };
}

/** By way of a file, so that the trial takes the path that a real recording would. */
async function runOnRecording(condition: Condition, seed: number): Promise<Run> {
  const folder = mkdtempSync(join(tmpdir(), "vspin-retina-"));
  try {
    const recording = join(folder, "flashes.aedat");
    writeFileSync(recording, flashRecording(condition.frequency, seed));
    return await runTrial(lgn({ ...condition, recording }), { seed });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** As the paper ran it. */
export async function onBoard({ seed }: { seed: number }): Promise<BoardFigures> {
  return boardFigures(await runTrial(lgn({}), { seed, toolchain: 4, timeScale: 10 }));
}
