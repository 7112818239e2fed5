import type { Connections, RewiringRecording, SignalRecording, SpikeRecording } from "@vspin/emulator";
import { msOf, type Network, type Recorder } from "@vspin/network";
import type { RunFile } from "../run-file/reader.ts";
import type { Selection } from "./selection.ts";

/** How many numbers are joined into one piece of text. */
const BATCH = 4096;

/** JSON has no NaN or infinity, which a float run can reach. */
function numberText(value: number): string {
  return Number.isFinite(value) ? String(value) : "null";
}

function* list(length: number, item: (index: number) => string): Generator<string> {
  let text = "[";
  for (let index = 0; index < length; index++) {
    text += index > 0 ? `,${item(index)}` : item(index);
    if (index % BATCH === BATCH - 1) {
      yield text;
      text = "";
    }
  }
  yield `${text}]`;
}

function* object<Item>(
  items: Iterable<Item>,
  member: (item: Item) => [string | number, Iterable<string>],
): Generator<string> {
  let separator = "";
  yield "{";
  for (const item of items) {
    const [key, value] = member(item);
    yield `${separator}\n${JSON.stringify(String(key))}:`;
    yield* value;
    separator = ",";
  }
  yield "}";
}

function spikeLists(
  network: Network,
  recorder: Recorder,
  { ticks, neurons }: SpikeRecording,
): Iterable<string> {
  const { size } = network.populations[recorder.population];
  const starts = new Uint32Array(size + 1);
  for (const neuron of neurons) starts[neuron + 1]++;
  for (let neuron = 0; neuron < size; neuron++) starts[neuron + 1] += starts[neuron];
  const next = starts.slice();
  const byNeuron = new Uint32Array(ticks.length);
  for (let spike = 0; spike < ticks.length; spike++) byNeuron[next[neurons[spike]]++] = ticks[spike];
  return object(recorder.neurons ?? starts.subarray(1).keys(), (neuron) => [
    neuron,
    list(starts[neuron + 1] - starts[neuron], (spike) =>
      String(msOf(byNeuron[starts[neuron] + spike], network.timestepMs)),
    ),
  ]);
}

function* signal(
  network: Network,
  { intervalTicks, neurons, samples, values }: SignalRecording,
): Generator<string> {
  yield `{"interval_ms":${msOf(intervalTicks, network.timestepMs)},"values":`;
  yield* object(neurons.entries(), ([column, neuron]) => [
    neuron,
    list(samples, (sample) => numberText(values[sample * neurons.length + column])),
  ]);
  yield "}";
}

/** By projection: rows of time, pre, post, and 1 for a formation or 0 for an elimination. */
function rewiringLists(network: Network, population: number, events: RewiringRecording): Iterable<string> {
  const { ticks, projections, pre, post, formed } = events;
  const rewired = [...network.projections.entries()].filter(
    ([, one]) => one.post === population && one.rewiring,
  );
  return object(rewired, ([index, { label }]) => {
    const own = projections.map((_, i) => i).filter((i) => projections[i] === index);
    const row = (i: number) => `[${msOf(ticks[i], network.timestepMs)},${pre[i]},${post[i]},${formed[i]}]`;
    return [label, list(own.length, (at) => row(own[at]))];
  });
}

function segmentObject(file: RunFile, segment: number, recorders: Recorder[]): Iterable<string> {
  const { network } = file.run.mapping;
  const variable = (recorder: Recorder): [string, Iterable<string>] => {
    const { spikes, rewiring, signals } = file.recording(segment, recorder);
    if (rewiring) return [recorder.variable, rewiringLists(network, recorder.population, rewiring)];
    const text = spikes ? spikeLists(network, recorder, spikes) : signal(network, signals[recorder.variable]);
    return [recorder.variable, text];
  };
  return object(new Set(recorders.map(({ population }) => population)), (index) => [
    network.populations[index].label,
    object(
      recorders.filter(({ population }) => population === index),
      variable,
    ),
  ]);
}

function connectionList({ pre, post, weights, delays }: Connections): Iterable<string> {
  return list(pre.length, (i) => `[${pre[i]},${post[i]},${numberText(weights[i])},${delays[i]}]`);
}

/** A saved run as one JSON document, in pieces. Only one recorder's data is in memory at a time. */
export function* jsonPieces(file: RunFile, { recorders, weights }: Selection): Generator<string> {
  const { seed, partial, record, mapping } = file.run;
  const { timestepMs, projections } = mapping.network;
  yield `{"timestep_ms":${timestepMs},"seed":${seed},"partial":${partial},\n"segments":[`;
  for (const segment of record.segmentTicks.keys()) {
    if (segment > 0) yield ",";
    yield* segmentObject(file, segment, recorders);
  }
  yield "]";
  if (weights) {
    yield ',\n"projections":';
    yield* object(projections.entries(), ([index, { label }]) => [
      label,
      connectionList(file.connections(index)),
    ]);
  }
  yield "}\n";
}
