import { stableOrder } from "@vspin/base";
import { isSampled, type Network } from "@vspin/network";
import type { RecordingChunk, RewiringChunk, RewiringRecording, SignalChunk, SpikeChunk } from "../types.ts";

/** Ordered by tick, then neuron. */
export interface SpikeRecording {
  ticks: Uint32Array;
  neurons: Uint32Array;
}

export interface SignalRecording {
  intervalTicks: number;
  neurons: Uint32Array;
  samples: number;
  /** Sample s of `neurons[i]` is at `s * neurons.length + i`, in PyNN's units. */
  values: Float64Array;
}

export interface PopulationRecording {
  spikes?: SpikeRecording;
  rewiring?: RewiringRecording;
  signals: Record<string, SignalRecording>;
}

/** All that `collectRecordings` needs of a network. */
type Recorded = Pick<Network, "recorders"> & { populations: { size: number }[] };

/** The spikes before the tick `end`, in order. */
export function joinSpikes(chunks: SpikeChunk[], end: number): SpikeRecording {
  const total = chunks.reduce((sum, chunk) => sum + chunk.ticks.length, 0);
  const ticks = new Uint32Array(total);
  const neurons = new Uint32Array(total);
  let length = 0;
  for (const chunk of chunks) {
    for (let i = 0; i < chunk.ticks.length; i++) {
      // A sampled spike whose sample was never reached is not reported.
      if (chunk.ticks[i] >= end) continue;
      ticks[length] = chunk.ticks[i];
      neurons[length++] = chunk.neurons[i];
    }
  }
  const byNeuron = stableOrder(neurons.subarray(0, length));
  const order = stableOrder(byNeuron.map((i) => ticks[i])).map((i) => byNeuron[i]);
  return { ticks: order.map((i) => ticks[i]), neurons: order.map((i) => neurons[i]) };
}

function joinRewiring(chunks: RewiringChunk[]): RewiringRecording {
  const join = (column: keyof RewiringRecording) => {
    const whole = new Uint32Array(chunks.reduce((sum, chunk) => sum + chunk.ticks.length, 0));
    let at = 0;
    for (const chunk of chunks) {
      whole.set(chunk[column], at);
      at += chunk.ticks.length;
    }
    return whole;
  };
  return {
    ticks: join("ticks"),
    projections: join("projections"),
    pre: join("pre"),
    post: join("post"),
    formed: join("formed"),
  };
}

function fill(
  signal: SignalRecording,
  { values, unit, columns, firstSample, firstColumn }: SignalChunk,
): void {
  for (let sample = 0; sample * columns < values.length; sample++) {
    const to = (firstSample + sample) * signal.neurons.length + firstColumn;
    for (let i = 0; i < columns; i++) signal.values[to + i] = values[sample * columns + i] * unit;
  }
}

/** Puts a run's chunks together, by segment and then by population. */
export function collectRecordings(
  network: Recorded,
  chunks: Iterable<RecordingChunk>,
  segmentTicks: number[],
): PopulationRecording[][] {
  const segments = segmentTicks.map((ticks) => {
    const recordings = network.populations.map((): PopulationRecording => ({ signals: {} }));
    for (const { population, variable, neurons: listed, intervalTicks } of network.recorders.filter(
      isSampled,
    )) {
      const neurons =
        listed ?? Uint32Array.from({ length: network.populations[population].size }, (_, i) => i);
      const samples = Math.ceil(ticks / intervalTicks);
      const values = new Float64Array(samples * neurons.length);
      recordings[population].signals[variable] = { intervalTicks, neurons, samples, values };
    }
    return recordings;
  });

  const spikes = segments.map((recordings) => recordings.map((): SpikeChunk[] => []));
  const rewirings = segments.map((recordings) => recordings.map((): RewiringChunk[] => []));
  for (const chunk of chunks) {
    if (chunk.kind === "spikes") spikes[chunk.segment][chunk.population].push(chunk);
    else if (chunk.kind === "rewiring") rewirings[chunk.segment][chunk.population].push(chunk);
    else fill(segments[chunk.segment][chunk.population].signals[chunk.variable], chunk);
  }
  for (const [segment, recordings] of segments.entries()) {
    for (const { population, variable, ofSynapses } of network.recorders) {
      if (ofSynapses) recordings[population].rewiring = joinRewiring(rewirings[segment][population]);
      if (variable !== "spikes") continue;
      recordings[population].spikes = joinSpikes(spikes[segment][population], segmentTicks[segment]);
    }
  }
  return segments;
}
