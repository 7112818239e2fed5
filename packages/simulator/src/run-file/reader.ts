import { closeSync, fstatSync } from "node:fs";
import { InputError, openToRead, sum } from "@vspin/base";
import type { Connections, PopulationRecording, RecordingChunk } from "@vspin/emulator";
import type { Recorder } from "@vspin/network";
import type { z } from "zod";
import { ChunkIndex, type RecordedRun, type StoredChunk } from "../recordings/chunk-index.ts";
import { wholeRecordings, wholeSegment } from "../recordings/whole.ts";
import type { Run } from "../types.ts";
import { isConsistent, isWellFormed, recordingsFit } from "./consistency.ts";
import { damaged, type Extent, type OpenFile, readFrame, readFrames } from "./frames.ts";
import { storedChunk, storedWeights } from "./stored-record.ts";
import { restoreRun, storedRun } from "./stored-run.ts";

/** A checked run file, whose recordings are read when they are asked for. */
export interface RunFile extends RecordedRun {
  /** Holds that one recorder's variable, whole. */
  recording(segment: number, recorder: Recorder): PopulationRecording;
  connections(projection: number): Connections;
  close(): void;
}

const COLUMNS = ["pre", "post", "weights", "delays"] as const;
const MISFIT = "a recording does not fit its network";

function decode<Schema extends z.ZodType>(file: OpenFile, schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw damaged(file.path, `its field ${result.error.issues[0].path.join(".")} is not what it should be`);
}

function loaderOf(file: OpenFile, schema: z.ZodType<RecordingChunk>, extent: Extent): StoredChunk["load"] {
  return () => decode(file, schema, readFrame(file, extent));
}

/** One pass over the whole file, so that damage is found before any of it is used. */
function scan(file: OpenFile) {
  const index = new ChunkIndex();
  /** By projection. */
  const weights = new Map<number, { extent: Extent; synapses: number }[]>();
  for (const { extent, value } of readFrames(file)) {
    const { kind } = (value ?? {}) as { kind?: unknown };
    if (kind === "run") {
      if (extent.offset + extent.length < file.size) throw damaged(file.path, "something follows its end");
      return { index, weights, stored: decode(file, storedRun, value) };
    }
    if (kind === "weights") {
      const piece = decode(file, storedWeights, value);
      const frame = { extent, synapses: piece.pre.length };
      if (COLUMNS.some((column) => piece[column].length !== frame.synapses))
        throw damaged(file.path, "its weights are incomplete");
      if (!weights.get(piece.projection)?.push(frame)) weights.set(piece.projection, [frame]);
    } else {
      const schema = storedChunk(kind);
      const chunk = decode(file, schema, value);
      if (!isWellFormed(chunk)) throw damaged(file.path, MISFIT);
      index.add(chunk, loaderOf(file, schema, extent));
    }
  }
  throw damaged(file.path, "it is cut short");
}

function joined(pieces: Iterable<Connections>, total: number): Connections {
  const whole = {
    pre: new Uint32Array(total),
    post: new Uint32Array(total),
    weights: new Float64Array(total),
    delays: new Float64Array(total),
  };
  let at = 0;
  for (const piece of pieces) {
    for (const column of COLUMNS) whole[column].set(piece[column], at);
    at += piece.pre.length;
  }
  return whole;
}

/** Throws InputError for a file that is missing, damaged, or from a newer release. */
export function openRunFile(path: string): RunFile {
  const descriptor = openToRead(path);
  try {
    const stats = fstatSync(descriptor);
    if (!stats.isFile())
      throw new InputError(path, "a run cannot be read from a pipe. Save it to a file first.");
    const file = { path, descriptor, size: stats.size };
    const { index, weights, stored } = scan(file);
    const run = restoreRun(stored, path);
    if (!isConsistent(run)) throw damaged(path, "its parts do not fit together");
    const framesOf = (projection: number) => weights.get(projection) ?? [];
    const source: RecordedRun = {
      run,
      hasWeights: stored.hasWeights,
      chunks: index.chunks,
      connectionPieces: (projection) => ({
        *[Symbol.iterator]() {
          for (const { extent } of framesOf(projection))
            yield decode(file, storedWeights, readFrame(file, extent));
        },
      }),
    };
    if (!recordingsFit(source)) throw damaged(path, MISFIT);
    return {
      ...source,
      recording: (segment, recorder) => wholeSegment(source, segment, [recorder])[recorder.population],
      connections: (projection) =>
        joined(
          source.connectionPieces(projection),
          sum(framesOf(projection).map(({ synapses }) => synapses)),
        ),
      close: () => closeSync(descriptor),
    };
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

/** Reads a whole run file into memory: the run as `simulate` returned it. */
export function readRun(path: string): Run {
  const file = openRunFile(path);
  try {
    const { network } = file.run.mapping;
    const recordings = wholeRecordings(file);
    if (!file.hasWeights) return { ...file.run, recordings };
    return {
      ...file.run,
      recordings,
      connections: network.projections.map((_, index) => file.connections(index)),
    };
  } finally {
    file.close();
  }
}
