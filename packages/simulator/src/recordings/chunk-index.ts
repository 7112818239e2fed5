import type { Connections, RecordingChunk } from "@vspin/emulator";
import type { Recorder } from "@vspin/network";
import type { Run } from "../types.ts";

/** A part of a recording, with the ends included. */
export interface Window {
  /** Ticks of events; samples of a signal. */
  first: number;
  last: number;
  /** Neurons of events; of a signal, positions among the recorded neurons. */
  firstColumn: number;
  lastColumn: number;
}

/** What a chunk covers, and how to fetch it. */
export interface StoredChunk extends Window {
  load(): RecordingChunk;
}

/** A run whose recordings and weights are fetched piece by piece, so that they may be larger than memory. */
export interface RecordedRun {
  /** Without its recordings. */
  run: Run;
  hasWeights: boolean;
  chunks(segment: number, recorder: Recorder): StoredChunk[];
  /** May be gone through more than once. */
  connectionPieces(projection: number): Iterable<Connections>;
}

function rangeOf(values: Uint32Array): [number, number] {
  let [low, high] = [values[0], values[0]];
  for (let i = 1; i < values.length; i++) {
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
  }
  return [low, high];
}

function windowOf(chunk: RecordingChunk): Window {
  if (chunk.kind !== "signal") {
    const [[first, last], [firstColumn, lastColumn]] = [
      rangeOf(chunk.ticks),
      rangeOf(chunk.kind === "spikes" ? chunk.neurons : chunk.post),
    ];
    return { first, last, firstColumn, lastColumn };
  }
  const { firstSample: first, firstColumn, columns, values } = chunk;
  return {
    first,
    last: first + values.length / columns - 1,
    firstColumn,
    lastColumn: firstColumn + columns - 1,
  };
}

/** Finds the chunks of one recorder in one segment, and holds none of their data. */
export class ChunkIndex {
  readonly #chunks = new Map<string, StoredChunk[]>();

  add(chunk: RecordingChunk, load: StoredChunk["load"]): void {
    if ((chunk.kind === "signal" ? chunk.values : chunk.ticks).length === 0) return;
    const key = `${chunk.segment} ${chunk.population} ${chunk.kind === "signal" ? chunk.variable : chunk.kind}`;
    const stored = { ...windowOf(chunk), load };
    if (!this.#chunks.get(key)?.push(stored)) this.#chunks.set(key, [stored]);
  }

  readonly chunks: RecordedRun["chunks"] = (segment, { population, variable }) =>
    this.#chunks.get(`${segment} ${population} ${variable}`) ?? [];
}
