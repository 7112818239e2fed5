import { closeSync, openSync, readSync, statSync } from "node:fs";
import { crc32 } from "node:zlib";
import { InputError } from "@vspin/base";
import { packedBlocks, packr } from "./pack.ts";

const FORMAT = "vspin-run";
/** A file states the oldest format that can hold it. Format 2 adds the ARM engine, dynamic synapses, synapse cores and grids. */
export const FORMATS = { fast: 1, arm: 2, dynamic: 2, split: 2, grid: 2 } as const;
const FORMAT_VERSION = FORMATS.arm;

/** A longer payload is packed twice, to measure it and to write it, in place of being held. */
const MOST_HELD_BYTES = 2 ** 26;

/** The msgpack of `["vspin-run", N]` up to N, which takes one byte. Every version starts with this. */
const SIGNATURE = Buffer.from(packr.pack([FORMAT, 0]).subarray(0, -1));

/** A frame is the msgpack `[checksum, payload]`: fixarray 2, uint32, bin32. Both numbers are big-endian. */
const HEAD = {
  bytes: 11,
  marks: [
    [0, 0x92],
    [1, 0xce],
    [6, 0xc6],
  ],
  checksumAt: 2,
  lengthAt: 7,
} as const;

export function damaged(path: string, detail: string): InputError {
  return new InputError(path, `this run file is damaged: ${detail}. Copy it again, or repeat the run.`);
}

/**
 * Starts a run file, and returns the function that appends a value to it.
 * Each checksum continues the one before, so a missing or misplaced frame is noticed too.
 */
export function startFrames(
  write: (bytes: Uint8Array) => void,
  version: number = FORMATS.fast,
): (value: unknown) => void {
  write(packr.pack([FORMAT, version]));
  let checksum = 0;
  return (value) => {
    let length = 0;
    const held: Uint8Array[] = [];
    for (const block of packedBlocks(value)) {
      checksum = crc32(block, checksum);
      length += block.length;
      if (length <= MOST_HELD_BYTES) held.push(block);
    }
    if (length >= 2 ** 32)
      throw new InputError(
        "--out",
        "the network's lists are over a run file's limit of 4 GiB. Use fewer or shorter ones.",
      );
    const head = Buffer.alloc(HEAD.bytes);
    for (const [at, mark] of HEAD.marks) head[at] = mark;
    head.writeUInt32BE(checksum, HEAD.checksumAt);
    head.writeUInt32BE(length, HEAD.lengthAt);
    write(head);
    for (const block of length <= MOST_HELD_BYTES ? held : packedBlocks(value)) write(block);
  };
}

export interface OpenFile {
  path: string;
  descriptor: number;
  size: number;
}

/** Where a frame's payload lies. */
export interface Extent {
  offset: number;
  length: number;
}

function readBytes(file: OpenFile, { offset, length }: Extent): Buffer {
  if (offset + length > file.size) throw damaged(file.path, "it is cut short");
  const bytes = Buffer.allocUnsafe(length);
  for (let filled = 0; filled < length; ) {
    const read = readSync(
      file.descriptor,
      bytes,
      filled,
      Math.min(length - filled, 2 ** 30),
      offset + filled,
    );
    if (read === 0) throw damaged(file.path, "it is cut short");
    filled += read;
  }
  return bytes;
}

function unpack(file: OpenFile, payload: Buffer): unknown {
  try {
    return packr.unpack(payload);
  } catch {
    throw damaged(file.path, "a part of it is not msgpack");
  }
}

/** Whether a path holds a run file, of any version. A pipe is not looked into, since that would drain it. */
export function isRunFile(path: string): boolean {
  try {
    if (!statSync(path).isFile()) return false;
    const descriptor = openSync(path, "r");
    const start = Buffer.alloc(SIGNATURE.length);
    readSync(descriptor, start);
    closeSync(descriptor);
    return start.equals(SIGNATURE);
  } catch {
    // Whoever reads it next says why it cannot be read.
    return false;
  }
}

function checkSignature(file: OpenFile): void {
  const start = readBytes(file, { offset: 0, length: Math.min(file.size, SIGNATURE.length + 1) });
  const version = start.at(SIGNATURE.length);
  if (!version || !SIGNATURE.equals(start.subarray(0, -1))) {
    throw new InputError(file.path, "this is not a run file. Make one with `vspin run NETWORK --out FILE`.");
  }
  if (version > FORMAT_VERSION) {
    const formats = `its format is ${version}, and this release reads up to ${FORMAT_VERSION}`;
    throw new InputError(file.path, `this run file is from a newer vspin: ${formats}. Update vspin.`);
  }
}

/** Every frame in turn, each checked before it is decoded. */
export function* readFrames(file: OpenFile): Generator<{ extent: Extent; value: unknown }> {
  checkSignature(file);
  let checksum = 0;
  for (let offset = SIGNATURE.length + 1; offset < file.size; ) {
    const head = readBytes(file, { offset, length: HEAD.bytes });
    if (HEAD.marks.some(([at, mark]) => head[at] !== mark)) {
      throw damaged(file.path, `no frame starts at byte ${offset}`);
    }
    const extent = { offset: offset + HEAD.bytes, length: head.readUInt32BE(HEAD.lengthAt) };
    const payload = readBytes(file, extent);
    checksum = crc32(payload, checksum);
    if (checksum !== head.readUInt32BE(HEAD.checksumAt)) {
      throw damaged(file.path, `the checksum at byte ${offset} is wrong`);
    }
    yield { extent, value: unpack(file, payload) };
    offset = extent.offset + extent.length;
  }
}

/** Reads again a frame that is known to be whole. */
export function readFrame(file: OpenFile, extent: Extent): unknown {
  return unpack(file, readBytes(file, extent));
}
