import { closeSync, fstatSync } from "node:fs";
import { InputError, openToRead } from "@vspin/base";
import {
  type Connections,
  collectRecordings,
  type PopulationRecording,
  type RecordingChunk,
} from "@vspin/emulator";
import { isSampled, type Recorder } from "@vspin/network";
import type { z } from "zod";
import type { Run } from "../types.ts";
import { chunkFits, isConsistent } from "./consistency.ts";
import { damaged, type Extent, type OpenFile, readFrame, readFrames } from "./frames.ts";
import { storedChunk, storedWeights } from "./stored-record.ts";
import { restoreRun, storedRun } from "./stored-run.ts";

/** A checked run file, whose recordings are read when they are asked for. */
export interface RunFile {
  /** Without recordings and weights. */
  run: Run;
  hasWeights: boolean;
  /** Holds that one recorder's variable. */
  recording(segment: number, recorder: Recorder): PopulationRecording;
  connections(projection: number): Connections;
  close(): void;
}

/** The frames of one recorder in one segment, or of one projection's weights, by a key that names which. */
type FrameIndex = Map<string, Extent[]>;

const recordingKey = (segment: unknown, population: unknown, variable: unknown) =>
  `${segment} ${population} ${variable}`;
const weightsKey = (projection: unknown) => `weights ${projection}`;

function decode<Schema extends z.ZodType>(file: OpenFile, schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw damaged(file.path, `its field ${result.error.issues[0].path.join(".")} is not what it should be`);
}

function keyOf(file: OpenFile, value: unknown): string {
  const { kind } = (value ?? {}) as { kind?: unknown };
  if (kind === "weights") return weightsKey(decode(file, storedWeights, value).projection);
  const chunk = decode(file, storedChunk(kind), value);
  return recordingKey(chunk.segment, chunk.population, chunk.kind === "signal" ? chunk.variable : chunk.kind);
}

/** One pass over the whole file, so that damage is found before any of it is used. */
function scan(file: OpenFile) {
  const index: FrameIndex = new Map();
  for (const { extent, value } of readFrames(file)) {
    if ((value as { kind?: unknown } | null)?.kind === "run") {
      if (extent.offset + extent.length < file.size) throw damaged(file.path, "something follows its end");
      return { index, stored: decode(file, storedRun, value) };
    }
    const key = keyOf(file, value);
    if (!index.get(key)?.push(extent)) index.set(key, [extent]);
  }
  throw damaged(file.path, "it is cut short");
}

function readRecording(file: OpenFile, run: Run, extents: Extent[], segment: number, recorder: Recorder) {
  const schema = storedChunk(isSampled(recorder) ? "signal" : recorder.variable);
  const chunks = extents.map((extent): RecordingChunk => {
    const chunk = decode(file, schema, readFrame(file, extent));
    if (!chunkFits(run, recorder, chunk)) throw damaged(file.path, "a recording does not fit its network");
    return { ...chunk, segment: 0 };
  });
  const alone = { ...run.mapping.network, recorders: [recorder] };
  return collectRecordings(alone, chunks, [run.record.segmentTicks[segment]])[0][recorder.population];
}

function readConnections(file: OpenFile, extents: Extent[]): Connections {
  const pieces = extents.map((extent) => decode(file, storedWeights, readFrame(file, extent)));
  const total = pieces.reduce((sum, { pre }) => sum + pre.length, 0);
  const whole = {
    pre: new Uint32Array(total),
    post: new Uint32Array(total),
    weights: new Float64Array(total),
    delays: new Float64Array(total),
  };
  let at = 0;
  for (const piece of pieces) {
    for (const column of ["pre", "post", "weights", "delays"] as const) {
      if (piece[column].length !== piece.pre.length) throw damaged(file.path, "its weights are incomplete");
      whole[column].set(piece[column], at);
    }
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
    const { index, stored } = scan(file);
    const run = restoreRun(stored, path);
    if (!isConsistent(run)) throw damaged(path, "its parts do not fit together");
    return {
      run,
      hasWeights: stored.hasWeights,
      recording(segment, recorder) {
        const extents = index.get(recordingKey(segment, recorder.population, recorder.variable)) ?? [];
        return readRecording(file, run, extents, segment, recorder);
      },
      connections: (projection) => readConnections(file, index.get(weightsKey(projection)) ?? []),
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
    const recordings = file.run.record.segmentTicks.map((_, segment) => {
      const populations = network.populations.map((): PopulationRecording => ({ signals: {} }));
      for (const recorder of network.recorders) {
        const { spikes, rewiring, signals } = file.recording(segment, recorder);
        if (rewiring) populations[recorder.population].rewiring = rewiring;
        if (spikes) populations[recorder.population].spikes = spikes;
        Object.assign(populations[recorder.population].signals, signals);
      }
      return populations;
    });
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
