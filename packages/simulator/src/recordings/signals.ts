import type { SignalChunk } from "@vspin/emulator";
import type { Recorder } from "@vspin/network";
import type { RecordedRun, StoredChunk, Window } from "./chunk-index.ts";

const PIECE = 2 ** 22;
/** So many values are turned to lie neuron by neuron at a time, for each pass over their chunks. */
const MOST_HELD = 2 ** 24;

/** How many samples a recorder took in a segment, and of how many neurons. */
export function signalShape({ run }: Pick<RecordedRun, "run">, segment: number, recorder: Recorder) {
  return {
    samples: Math.ceil(run.record.segmentTicks[segment] / recorder.intervalTicks),
    columns: recorder.neurons?.length ?? run.mapping.network.populations[recorder.population].size,
  };
}

/** Copies a window's values, in PyNN's units. `strides` part one sample from the next, and one column. */
function copy(chunks: StoredChunk[], window: Window, into: Float64Array, strides: [number, number]): void {
  const [sampleStride, columnStride] = strides;
  into.fill(0);
  for (const stored of chunks) {
    const [first, last] = [Math.max(window.first, stored.first), Math.min(window.last, stored.last)];
    const low = Math.max(window.firstColumn, stored.firstColumn);
    const high = Math.min(window.lastColumn, stored.lastColumn);
    if (first > last || low > high) continue;
    const { values, unit, columns } = stored.load() as SignalChunk;
    for (let sample = first; sample <= last; sample++) {
      let from = (sample - stored.first) * columns + low - stored.firstColumn;
      let to = (sample - window.first) * sampleStride + (low - window.firstColumn) * columnStride;
      for (let column = low; column <= high; column++, to += columnStride) into[to] = values[from++] * unit;
    }
  }
}

/** A recorder's values, sample by sample from the sample `first`. Each piece is valid until the next is taken. */
export function* signalPieces(
  source: RecordedRun,
  segment: number,
  recorder: Recorder,
  piece = PIECE,
): Generator<{ first: number; values: Float64Array }> {
  const { samples, columns } = signalShape(source, segment, recorder);
  if (columns === 0) return;
  const step = Math.min(samples, Math.ceil(piece / columns));
  const held = new Float64Array(step * columns);
  for (let first = 0; first < samples; first += step) {
    const length = Math.min(step, samples - first);
    const values = held.subarray(0, length * columns);
    const window = { first, last: first + length - 1, firstColumn: 0, lastColumn: columns - 1 };
    copy(source.chunks(segment, recorder), window, values, [columns, 1]);
    yield { first, values };
  }
}

/** Each recorded neuron's values in turn, in pieces, which must be gone through before the next neuron is taken. */
export function* signalTraces(
  source: RecordedRun,
  segment: number,
  recorder: Recorder,
  mostHeld = MOST_HELD,
): Generator<[neuron: number, pieces: Iterable<Float64Array>]> {
  const { samples, columns } = signalShape(source, segment, recorder);
  const chunks = source.chunks(segment, recorder);
  const held = new Float64Array(Math.min(samples * columns, mostHeld));
  function* inPieces(column: number): Generator<Float64Array> {
    for (let first = 0; first < samples; first += mostHeld) {
      const values = held.subarray(0, samples - first);
      const last = first + values.length - 1;
      copy(chunks, { first, last, firstColumn: column, lastColumn: column }, values, [1, 0]);
      yield values;
    }
  }
  const together = Math.min(columns, Math.floor(mostHeld / samples));
  for (let column = 0; column < columns; column++) {
    const neuron = recorder.neurons?.[column] ?? column;
    if (together === 0) {
      yield [neuron, inPieces(column)];
      continue;
    }
    const at = column % together;
    const window = { first: 0, last: samples - 1, firstColumn: column, lastColumn: column + together - 1 };
    if (at === 0) copy(chunks, window, held, [1, samples]);
    yield [neuron, [held.subarray(at * samples, (at + 1) * samples)]];
  }
}
