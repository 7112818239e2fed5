import { listed, quoted, type Warning } from "@vspin/base";
import type { Mapping } from "@vspin/mapper";

/** When a run goes on, a core starts a step source's list again, and moves on by one entry for each neuron that it updates. */
export function stepCurrentWarnings({ network, toolchain }: Mapping): Warning[] {
  let [now, latestResume] = [0, 0];
  for (const step of network.steps) {
    if (step.op === "reset") now = 0;
    if (step.op !== "run" || step.ms === 0) continue;
    latestResume = Math.max(latestResume, now);
    now += step.ms;
  }
  if (toolchain.version !== 7 || latestResume === 0) return [];
  const labels = network.currentSources.flatMap(({ waveform, population }) =>
    waveform.type === "StepCurrentSource" && waveform.times[1] <= latestResume
      ? quoted(network.populations[population].label)
      : [],
  );
  if (labels.length === 0) return [];
  const message =
    `When a run goes on, a board gives the first neurons on each core of ${listed([...new Set(labels)])} the earlier ` +
    "amplitudes of a StepCurrentSource again, one for each update. That depends on slicing, so here they get the present " +
    "one. For a board, use a single run.";
  return [{ code: "board_replays_step_current", message }];
}
