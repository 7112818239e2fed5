import { isUtf8 } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import { InputError } from "./errors.ts";
import { explained, IS_A_FOLDER } from "./system-errors.ts";

const MIB = 2 ** 20;
const MOST_BYTES = 256 * MIB;
const SNIFFED_BYTES = 4096;
const OTHER_SCRIPTS = /^(windows-125[1356]|KOI8-R|Shift_JIS|EUC-|GB18030|Big5)/;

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
export function readText(path: string): string {
  const decode = textDecoder(path);
  const bytes = readBytes(path);
  return decode(bytes, true);
}

/**
 * Decodes a file piece by piece, with the results of `readText`.
 * The encoding is told from the first piece.
 */
export function textDecoder(path: string): (bytes: Uint8Array, last: boolean) => string {
  let decoder: TextDecoder | undefined;
  let afterReturn = false;
  return (bytes, last) => {
    decoder ??= new TextDecoder(encodingOf(bytes, last, path));
    let text = decoder.decode(bytes, { stream: !last });
    if (text.includes("\0")) throw new InputError(path, "this is not a text file. Save it as plain text.");
    if (afterReturn && text.startsWith("\n")) text = text.slice(1);
    afterReturn = text.endsWith("\r");
    return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  };
}

/** Reads in pieces, since a pipe does not tell its size and may never end. */
function readBytes(path: string): Buffer {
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

function encodingOf(bytes: Uint8Array, whole: boolean, path: string): string {
  const start = Buffer.from(bytes.subarray(0, 4)).toString("hex");
  if (start === "fffe0000" || start === "0000feff") {
    throw new InputError(path, "the file is in UTF-32, which is not supported. Save it as UTF-8.");
  }
  if (start === "504b0304" || start === "d0cf11e0" || start.startsWith("1f8b")) {
    throw new InputError(
      path,
      "this is a workbook or a compressed file. Save it as plain text, such as CSV.",
    );
  }
  if (start.startsWith("fffe")) return "utf-16le";
  if (start.startsWith("feff")) return "utf-16be";
  const wide = unmarkedUtf16(bytes.subarray(0, SNIFFED_BYTES));
  if (wide) return wide;
  // A piece may end within a character, so it is judged up to its last line break.
  const lines = whole ? bytes : bytes.subarray(0, bytes.lastIndexOf(0x0a) + 1);
  return start.startsWith("efbbbf") || isUtf8(lines) ? "utf-8" : codePageOf(bytes);
}

/** Mostly-ASCII text in UTF-16 has a zero in every other byte. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const zeros = [0, 0];
  for (const [index, byte] of bytes.entries()) if (byte === 0) zeros[index % 2]++;
  if (Math.max(...zeros) <= bytes.length / 4) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** A file names no code page, so this is a guess from its words. It can only affect labels and comments. */
function codePageOf(bytes: Uint8Array): string {
  const first = Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - SNIFFED_BYTES);
  const sample = Buffer.from(bytes.subarray(first, first + 16 * SNIFFED_BYTES));
  const asUtf8 = sample.toString("utf8").replace(/\p{ASCII}/gu, "");
  // UTF-8 with a stray byte or two from another editor.
  if (asUtf8.replaceAll("\ufffd", "").length > 0.6 * asUtf8.length) return "utf-8";
  const words = sample
    .toString("latin1")
    .split(/[\s"',;:]+/)
    .filter((word) => /[\x80-\xff]/.test(word));
  // Western words have an accent here and there; those of other scripts have little else.
  if (!words.some((word) => /[\x80-\xff]{4}|([\x81-\x9f].){2}/.test(word))) return "windows-1252";
  // Cyrillic letters fill the top quarter of the bytes, which the two-byte scripts soon leave.
  if (!words.some((word) => /[\x80-\xa7\xa9-\xb7\xb9-\xbf]/.test(word))) return "windows-1251";
  const chardet: typeof import("chardet") = createRequire(import.meta.url)("chardet");
  const guesses = chardet.analyse(Buffer.from(` ${words.join(" ")} `, "latin1"));
  const best = guesses.find(({ name, confidence }) => confidence > 0 && OTHER_SCRIPTS.test(name));
  return best?.name ?? "windows-1251";
}
