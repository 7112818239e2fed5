import { existsSync, statSync } from "node:fs";
import { openSafely } from "@vspin/base";
import type { Connections, RecordingChunk } from "@vspin/emulator";
import type { Mapping } from "@vspin/mapper";
import { isDynamic, isLocal, type Projection } from "@vspin/network";
import type { Run } from "../types.ts";
import { FORMATS, startFrames } from "./frames.ts";
import { storedChunk, storedWeights } from "./stored-record.ts";
import { encodeRun } from "./stored-run.ts";

const SYNAPSES_PER_FRAME = 2 ** 20;
const SAMPLES_PER_FRAME = 2 ** 21;

export interface RunWriter {
  recording(chunk: RecordingChunk): void;
  weights(projection: number, connections: Connections): void;
  /** Appends the run's description, and only then puts the file in its place. */
  commit(run: Run, hasWeights: boolean): void;
  discard(): void;
}

/** For a run of the fast engine. */
export function formatOf({ network, populations }: Mapping): keyof typeof FORMATS {
  const hasStencil = ({ connector }: Projection) =>
    isLocal(connector) || connector.type === "KernelConnector";
  if (network.populations.some(({ shape }) => shape) || network.projections.some(hasStencil)) return "grid";
  if (network.projections.some(isDynamic)) return "dynamic";
  const asks = network.populations.some((one) => one.kind === "neuron" && one.synapseCores !== undefined);
  return asks || populations.some(({ synapseCores }) => synapseCores) ? "split" : "fast";
}

/** Writes recordings as they come, so that memory does not grow with model time. */
export function createRunWriter(path: string, format: keyof typeof FORMATS = "fast"): RunWriter {
  const file = openSafely(path);
  const append = startFrames((bytes) => file.write(bytes), FORMATS[format]);
  return {
    recording(chunk) {
      const schema = storedChunk(chunk.kind);
      if (chunk.kind !== "signal") return append(schema.encode(chunk));
      const { values, columns, firstSample } = chunk;
      const step = Math.ceil(SAMPLES_PER_FRAME / columns);
      for (let sample = 0; sample * columns < values.length; sample += step) {
        const piece = values.subarray(sample * columns, (sample + step) * columns);
        append(schema.encode({ ...chunk, firstSample: firstSample + sample, values: piece }));
      }
    },
    weights(projection, { pre, post, weights, delays }) {
      for (let first = 0; first < pre.length; first += SYNAPSES_PER_FRAME) {
        const end = first + SYNAPSES_PER_FRAME;
        const piece = {
          pre: pre.subarray(first, end),
          post: post.subarray(first, end),
          weights: weights.subarray(first, end),
          delays: delays.subarray(first, end),
        };
        append(storedWeights.encode({ kind: "weights", projection, ...piece }));
      }
    },
    commit(run, hasWeights) {
      append(encodeRun(run, hasWeights));
      file.commit();
    },
    discard: () => file.discard(),
  };
}

/** Leaves nothing behind, so that a process killed while it builds the network leaves nothing either. */
export function checkWritable(path: string): void {
  // Opening and closing a named pipe would end its reader's input.
  if (!isPipe(path)) openSafely(path).discard();
}

function isPipe(path: string): boolean {
  return existsSync(path) && statSync(path).isFIFO();
}
