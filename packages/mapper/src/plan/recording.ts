import { countBelow } from "@vspin/base";
import { type Network, type Recorder, ticksOf } from "@vspin/network";
import type { Slice } from "../types.ts";
import { attemptsPerTick } from "./dynamics.ts";
import type { Survey } from "./survey.ts";

/** Placement leaves room for this many ticks of recording, as the toolchain's `minimum_auto_time_steps` does. */
const SHORTEST_PIECE_TICKS = 1000;
const TIME_STAMP_BYTES = 4;

export function runTicks({ steps, timestepMs }: Network): number[] {
  return steps.flatMap((step) =>
    step.op !== "run" ? [] : step.ms === Infinity ? step.ms : ticksOf(step.ms, timestepMs),
  );
}

/** The ticks of recording that every core must have room for. */
export function reservedTicks(network: Network): number {
  const longest = runTicks(network).reduce((most, ticks) => Math.max(most, ticks), 0);
  return Math.min(longest || Infinity, SHORTEST_PIECE_TICKS);
}

export function recordedNeurons({ neurons }: Pick<Recorder, "neurons">, { first, last }: Slice): number {
  return neurons ? countBelow(neurons, last + 1) - countBelow(neurons, first) : last - first + 1;
}

/** One sample: a time stamp, then a word per value or a bit per neuron and spike. Each rewiring is a sample of one word. */
export function sampleBytes(recorder: Recorder, neurons: number, spikesPerTick: number): number {
  if (neurons === 0) return 0;
  if (recorder.ofSynapses) return TIME_STAMP_BYTES + 4;
  const words = recorder.variable === "spikes" ? Math.ceil(neurons / 32) * Math.ceil(spikesPerTick) : neurons;
  return TIME_STAMP_BYTES + 4 * words;
}

export function recordingBytesPerTick(survey: Survey, slice: Slice): number {
  const { spikesPerTick } = survey.firing[slice.population];
  return survey.recorders[slice.population].reduce((bytes, recorder) => {
    const samples = recorder.ofSynapses ? attemptsPerTick(survey, slice.population) : 1;
    return (
      bytes +
      (samples * sampleBytes(recorder, recordedNeurons(recorder, slice), spikesPerTick)) /
        recorder.intervalTicks
    );
  }, 0);
}
