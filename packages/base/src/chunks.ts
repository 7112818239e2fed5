import { closeSync, readSync } from "node:fs";
import { InputError, type Warning } from "./errors.ts";
import { openToRead, textDecoder } from "./read-text.ts";
import { explained } from "./system-errors.ts";

const CHUNK_BYTES = 2 ** 20;
const LONGEST_LINE = 2 ** 16;

/** A file in pieces, all full but the last, which may be empty. Each is valid until the next is read. */
export function* chunksOf(path: string): Generator<{ bytes: Buffer; last: boolean }> {
  const file = openToRead(path);
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  try {
    for (let last = false; !last; ) {
      let length = 0;
      while (!last && length < CHUNK_BYTES) {
        const read = readSync(file, buffer, length, CHUNK_BYTES - length, null);
        length += read;
        last = read === 0;
      }
      yield { bytes: buffer.subarray(0, length), last };
    }
  } catch (error) {
    throw explained(error, path, "read");
  } finally {
    closeSync(file);
  }
}

/** A text file's lines, many at a time. */
export function* lineBatchesOf(path: string, warnings?: Warning[]): Generator<string[]> {
  const decode = textDecoder(path, warnings);
  let unfinished = "";
  let count = 0;
  for (const { bytes, last } of chunksOf(path)) {
    const lines = (unfinished + decode(bytes, last)).split("\n");
    const long = lines.findIndex((line) => line.length > LONGEST_LINE);
    if (long >= 0) {
      throw new InputError(
        `${path}: line ${count + long + 1}`,
        `is over ${LONGEST_LINE} characters. Put each row on its own line.`,
      );
    }
    unfinished = last ? "" : (lines.pop() ?? "");
    count += lines.length;
    yield lines;
  }
}
