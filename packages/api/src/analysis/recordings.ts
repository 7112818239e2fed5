import { InputError, unknownName } from "@vspin/base";
import { msOf } from "@vspin/network";
import type { Run } from "@vspin/simulator";
import { checkWhole } from "./checks.ts";
import type { SpikeTrains } from "./spikes.ts";

/** Evenly spaced samples, the first at time 0. */
export interface Signal {
  intervalMs: number;
  values: Float64Array;
}

/** The spikes of a population's recorded cells, in order of index. Each `reset` opens a new segment. */
export function spikeTrains(run: Run, label: string, segment = 0): SpikeTrains {
  const { timestepMs } = run.mapping.network;
  const { recording, recorder, size } = findRecording(run, label, "spikes", segment);
  const { ticks, neurons } = recording.spikes ?? { ticks: [], neurons: [] };
  const filled = new Uint32Array(size);
  for (const neuron of neurons) filled[neuron]++;
  const timesMs = Array.from(filled, (count) => new Float64Array(count));
  filled.fill(0);
  for (let i = 0; i < neurons.length; i++)
    timesMs[neurons[i]][filled[neurons[i]]++] = msOf(ticks[i], timestepMs);
  return {
    timesMs: recorder.neurons ? Array.from(recorder.neurons, (neuron) => timesMs[neuron]) : timesMs,
    fromMs: 0,
    toMs: msOf(run.record.segmentTicks[segment], timestepMs),
  };
}

/** A recorded variable's mean over the recorded cells: with `v`, the population's mean voltage. */
export function populationMean(run: Run, label: string, variable = "v", segment = 0): Signal {
  if (variable === "spikes") throw new InputError("variable", "spikes have no mean. Use spikeTrains.");
  const { timestepMs } = run.mapping.network;
  const { recording, recorder } = findRecording(run, label, variable, segment);
  const intervalMs = msOf(recorder.intervalTicks, timestepMs);
  if (!Object.hasOwn(recording.signals, variable)) return { intervalMs, values: new Float64Array(0) };
  const { samples, neurons, values } = recording.signals[variable];
  const means = new Float64Array(samples);
  for (let sample = 0, at = 0; sample < samples; sample++) {
    for (let column = 0; column < neurons.length; column++) means[sample] += values[at++];
    means[sample] /= neurons.length;
  }
  return { intervalMs, values: means };
}

function findRecording(run: Run, label: string, variable: string, segment: number) {
  const { populations, recorders } = run.mapping.network;
  const labels = populations.map((population) => population.label);
  const index = labels.indexOf(label);
  if (index < 0) throw new InputError("label", unknownName("population", label, labels));
  checkWhole(segment, "segment", 0, run.record.segmentTicks.length - 1);
  const recorder = recorders.find((entry) => entry.population === index && entry.variable === variable);
  if (!recorder) throw new InputError(label, `does not record "${variable}". Record it, and run again.`);
  const recording = run.recordings[segment]?.[index];
  if (!recording) throw new InputError("run", "holds no recordings. Run it again with keepRecordings on.");
  return { recording, recorder, size: populations[index].size };
}
