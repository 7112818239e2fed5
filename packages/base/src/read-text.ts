import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { decoderFor } from "./encoding.ts";
import { InputError, type Warning } from "./errors.ts";
import { explained, IS_A_FOLDER } from "./system-errors.ts";

const MIB = 2 ** 20;
const MOST_BYTES = 256 * MIB;

/** Opens a file and returns its descriptor, or says what stands in the way. */
export function openToRead(path: string): number {
  let file: number;
  try {
    file = openSync(path, "r");
  } catch (error) {
    throw explained(error, path, "read");
  }
  if (!fstatSync(file).isDirectory()) return file;
  closeSync(file);
  throw new InputError(path, IS_A_FOLDER);
}

/** A file's text, whatever its encoding, without a byte-order mark and with `\n` ending each line. */
export function readText(path: string, warnings?: Warning[]): string {
  const decode = textDecoder(path, warnings);
  const bytes = readBytes(path);
  return decode(bytes, true);
}

/**
 * Decodes a file piece by piece, with the results of `readText`.
 * The encoding is told from the first piece, and any doubt about it is added to `warnings`.
 */
export function textDecoder(
  path: string,
  warnings: Warning[] = [],
): (bytes: Uint8Array, last: boolean) => string {
  let decode: ReturnType<typeof decoderFor> | undefined;
  let afterReturn = false;
  return (bytes, last) => {
    decode ??= decoderFor(bytes, last, path, warnings);
    let text = decode(bytes, last);
    if (text.includes("\0")) throw new InputError(path, "this is not a text file. Save it as plain text.");
    if (afterReturn && text.startsWith("\n")) text = text.slice(1);
    afterReturn = text.endsWith("\r");
    return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  };
}

/** Reads in pieces, since a pipe does not tell its size and may never end. */
export function readBytes(path: string): Buffer {
  const file = openToRead(path);
  try {
    const pieces: Buffer[] = [];
    const { size } = fstatSync(file);
    for (let total = 0; Math.max(size, total) <= MOST_BYTES; ) {
      const piece = Buffer.allocUnsafe(Math.max(size - total, 2 ** 16));
      const length = readSync(file, piece);
      if (length === 0) return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
      pieces.push(length < piece.length ? Buffer.from(piece.subarray(0, length)) : piece);
      total += length;
    }
    throw new InputError(path, `the file is over the limit of ${MOST_BYTES / MIB} MiB. Split it up.`);
  } catch (error) {
    throw explained(error, path, "read");
  } finally {
    closeSync(file);
  }
}
