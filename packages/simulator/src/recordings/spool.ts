import { closeSync, openSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { explained, temporaryPath } from "@vspin/base";
import type { RecordingChunk } from "@vspin/emulator";
import { type Extent, type OpenFile, readFrame } from "../run-file/frames.ts";
import { packr } from "../run-file/pack.ts";
import { storedChunk } from "../run-file/stored-record.ts";
import type { Run } from "../types.ts";
import { ChunkIndex, type RecordedRun, type StoredChunk } from "./chunk-index.ts";

const MOST_IN_MEMORY = 2 ** 25;

/** It loses its name at once, so it is gone however the process ends. */
function namelessFile([folder, ...others]: string[]): OpenFile {
  const path = `a temporary file in ${folder}`;
  try {
    const name = temporaryPath(folder);
    const descriptor = openSync(name, "wx+", 0o600);
    unlinkSync(name);
    return { path, descriptor, size: 0 };
  } catch (error) {
    if (others.length > 0) return namelessFile(others);
    throw explained(error, path, "write");
  }
}

function loaderOf(file: OpenFile, kind: string, extent: Extent): StoredChunk["load"] {
  return () => storedChunk(kind).parse(readFrame(file, extent));
}

/** Holds the recordings of a run for what follows it: the first in memory, and the rest in a temporary file. */
export class Spool {
  readonly #index = new ChunkIndex();
  readonly #folders: string[];
  #room: number;
  #file: OpenFile | undefined;

  /** `folder` is tried before the system's temporary one, which is often memory itself. */
  constructor(folder?: string, mostInMemory = MOST_IN_MEMORY) {
    this.#folders = folder === undefined ? [tmpdir()] : [folder, tmpdir()];
    this.#room = mostInMemory;
  }

  /** For `onRecording`. */
  readonly add = (chunk: RecordingChunk): void => {
    for (const column of Object.values(chunk))
      if (ArrayBuffer.isView(column)) this.#room -= column.byteLength;
    this.#index.add(chunk, this.#room >= 0 ? held(chunk) : this.#write(chunk));
  };

  #write(chunk: RecordingChunk): StoredChunk["load"] {
    this.#file ??= namelessFile(this.#folders);
    const file = this.#file;
    const payload = packr.pack(storedChunk(chunk.kind).encode(chunk));
    try {
      writeFileSync(file.descriptor, payload);
    } catch (error) {
      throw explained(error, file.path, "write");
    }
    file.size += payload.length;
    return loaderOf(file, chunk.kind, { offset: file.size - payload.length, length: payload.length });
  }

  /** The run whose recordings these are. It can be read until `close`. */
  recorded(run: Run): RecordedRun {
    return {
      run,
      hasWeights: run.connections !== undefined,
      chunks: this.#index.chunks,
      connectionPieces: (projection) => run.connections?.slice(projection, projection + 1) ?? [],
    };
  }

  close(): void {
    if (this.#file) closeSync(this.#file.descriptor);
    this.#file = undefined;
  }
}

function held(chunk: RecordingChunk): StoredChunk["load"] {
  return () => chunk;
}
