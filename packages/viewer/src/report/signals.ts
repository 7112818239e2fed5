import { formatCount, formatNumber, sum } from "@vspin/base";
import type { SignalRecording } from "@vspin/emulator";
import type { NeuronPopulation, Recorder } from "@vspin/network";
import { plotted } from "./blocks.ts";
import { type RecordedRun, segmentsOf } from "./recordings.ts";
import type { Signal } from "./types.ts";

const MOST_NEURONS = 4;
/** Over all signals, their times included. */
const MOST_VALUES = 180_000;

/** A column of a recording, or the mean of them all. */
type Column = number | "mean";

function samplesOf({ neurons: { length }, samples, values }: SignalRecording, column: Column): Float64Array {
  return Float64Array.from({ length: samples }, (_, sample) =>
    column === "mean"
      ? sum(values.subarray(sample * length, (sample + 1) * length)) / length
      : values[sample * length + column],
  );
}

/** The lowest and highest of every `step` samples, in the order in which they came, so that no peak is lost. */
export function envelope(samples: Float64Array, step: number): number[] {
  if (step === 1) return [...samples];
  const points = [];
  for (let first = 0; first < samples.length; first += step) {
    let [low, high] = [first, first];
    for (let i = first; i < Math.min(first + step, samples.length); i++) {
      if (samples[i] < samples[low]) low = i;
      if (samples[i] > samples[high]) high = i;
    }
    points.push(samples[Math.min(low, high)], samples[Math.max(low, high)]);
  }
  return points;
}

function signalOf(source: RecordedRun, recorder: Recorder, mostValues: number): Signal {
  const { mapping, record } = source.run;
  const { variable, intervalTicks } = recorder;
  const { timestepMs } = mapping.network;
  const population = mapping.network.populations[recorder.population] as NeuronPopulation;
  const recorded = recorder.neurons?.length ?? population.size;
  const shown = Math.min(recorded, MOST_NEURONS);
  const columns: Column[] = Array.from({ length: shown }, (_, i) => Math.floor((i * recorded) / shown));
  if (recorded > shown) columns.push("mean");

  const samples = sum(record.segmentTicks) / intervalTicks;
  const points = mostValues / (columns.length + 1);
  const step = samples <= points ? 1 : Math.ceil((2 * samples) / points);
  const pointTicks = step === 1 ? intervalTicks : (step * intervalTicks) / 2;
  const ms: number[] = [];
  const traces = columns.map((column): Signal["traces"][number] => ({
    label:
      column === "mean"
        ? `Mean of ${formatCount(recorded)}`
        : `Neuron ${recorder.neurons?.[column] ?? column}`,
    isMean: column === "mean",
    values: [],
  }));
  for (const { start, signals } of segmentsOf(source, recorder)) {
    const signal = signals[variable];
    for (const [i, column] of columns.entries()) {
      for (const value of envelope(samplesOf(signal, column), step)) traces[i].values.push(plotted(value));
    }
    const last = (signal.samples - 1) * intervalTicks;
    for (let tick = 0; ms.length < traces[0].values.length; tick += pointTicks) {
      ms.push(plotted((start + Math.min(tick, last)) * timestepMs, 12));
    }
  }

  const unit = population.model.recordable[variable];
  const notes = [
    recorded > shown && `${shown} of ${formatCount(recorded)} recorded neurons are shown.`,
    traces.some(({ values }) => !values.every(Number.isFinite)) && "Gaps are values that are not finite.",
    step > 1 &&
      `Thinned for drawing: the lowest and highest value of every ${formatNumber(step * intervalTicks * timestepMs)} ms.`,
  ];
  return {
    title: `${variable} of ${population.label}`,
    axis: unit ? `${variable} (${unit})` : variable,
    note: notes.filter(Boolean).join(" ") || undefined,
    ms,
    traces,
  };
}

export function signalsOf(source: RecordedRun, recorders: Recorder[], budget = MOST_VALUES): Signal[] {
  return recorders.map((recorder) => signalOf(source, recorder, budget / recorders.length));
}
