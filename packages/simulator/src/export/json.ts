import type { Connections } from "@vspin/emulator";
import { msOf, type Recorder } from "@vspin/network";
import { rewiringPieces } from "../recordings/rewiring.ts";
import { signalTraces } from "../recordings/signals.ts";
import { spikeTrains } from "../recordings/spikes.ts";
import type { RunFile } from "../run-file/reader.ts";
import type { Selection } from "./selection.ts";

/** How many numbers are joined into one piece of text. */
const BATCH = 4096;

/** JSON has no NaN or infinity, which a float run can reach. */
function numberText(value: number): string {
  return Number.isFinite(value) ? String(value) : "null";
}

/** One list of the items of all pieces. */
function* list<Piece>(
  pieces: Iterable<Piece>,
  lengthOf: (piece: Piece) => number,
  item: (piece: Piece, index: number) => string,
): Generator<string> {
  let [text, separator] = ["[", ""];
  for (const piece of pieces) {
    for (let index = 0, length = lengthOf(piece); index < length; index++) {
      text += separator + item(piece, index);
      separator = ",";
      if (index % BATCH === BATCH - 1) {
        yield text;
        text = "";
      }
    }
  }
  yield `${text}]`;
}

const lengthOf = ({ length }: ArrayLike<unknown>): number => length;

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

function* recordedTrains(file: RunFile, segment: number, recorder: Recorder) {
  const recorded = recorder.neurons && new Set(recorder.neurons);
  for (const train of spikeTrains(file, segment, recorder))
    if (!recorded || recorded.has(train[0])) yield train;
}

function spikeLists(file: RunFile, segment: number, recorder: Recorder): Iterable<string> {
  const { timestepMs } = file.run.mapping.network;
  return object(recordedTrains(file, segment, recorder), ([neuron, train]) => [
    neuron,
    list([train], lengthOf, (ticks, spike) => String(msOf(ticks[spike], timestepMs))),
  ]);
}

function* signal(file: RunFile, segment: number, recorder: Recorder): Generator<string> {
  yield `{"interval_ms":${msOf(recorder.intervalTicks, file.run.mapping.network.timestepMs)},"values":`;
  yield* object(signalTraces(file, segment, recorder), ([neuron, pieces]) => [
    neuron,
    list(pieces, lengthOf, (values, sample) => numberText(values[sample])),
  ]);
  yield "}";
}

/** By projection: rows of time, pre, post, and 1 for a formation or 0 for an elimination. */
function rewiringLists(file: RunFile, segment: number, recorder: Recorder): Iterable<string> {
  const { projections, timestepMs } = file.run.mapping.network;
  const rewired = [...projections.entries()].filter(
    ([, one]) => one.post === recorder.population && one.rewiring,
  );
  function* rowsOf(projection: number): Generator<string[]> {
    for (const { ticks, projections, pre, post, formed } of rewiringPieces(file, segment, recorder)) {
      const own = [...projections.keys()].filter((i) => projections[i] === projection);
      yield own.map((i) => `[${msOf(ticks[i], timestepMs)},${pre[i]},${post[i]},${formed[i]}]`);
    }
  }
  return object(rewired, ([index, { label }]) => [
    label,
    list(rowsOf(index), lengthOf, (rows, i) => rows[i]),
  ]);
}

function segmentObject(file: RunFile, segment: number, recorders: Recorder[]): Iterable<string> {
  const { network } = file.run.mapping;
  const variable = (recorder: Recorder): [string, Iterable<string>] => [
    recorder.variable,
    (recorder.ofSynapses ? rewiringLists : recorder.variable === "spikes" ? spikeLists : signal)(
      file,
      segment,
      recorder,
    ),
  ];
  return object(new Set(recorders.map(({ population }) => population)), (index) => [
    network.populations[index].label,
    object(
      recorders.filter(({ population }) => population === index),
      variable,
    ),
  ]);
}

function connectionList(pieces: Iterable<Connections>): Iterable<string> {
  return list(
    pieces,
    ({ pre }) => pre.length,
    ({ pre, post, weights, delays }, i) => `[${pre[i]},${post[i]},${numberText(weights[i])},${delays[i]}]`,
  );
}

/** A saved run as one JSON document, in pieces. */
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
      connectionList(file.connectionPieces(index)),
    ]);
  }
  yield "}\n";
}
