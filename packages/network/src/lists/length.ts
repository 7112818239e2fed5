import { statSync } from "node:fs";
import { chunksOf, formatCount, InputError, type Line } from "@vspin/base";

/** Of a list of connections or spikes, and of the events that are kept of a recording. */
export const MOST_ROWS = 50_000_000;

const NEWLINE = 10;
const ZERO = 48;

export function tooLong(what: string): string {
  return `this is over the limit of ${formatCount(MOST_ROWS)} ${what}. Split it up, or use a part of it.`;
}

/** How many lines like these the file has room for. */
export function likelyRows(path: string, lines: Line[]): number {
  const meanBytes = lines.reduce((bytes, { text }) => bytes + text.length + 1, 0) / lines.length;
  return Math.ceil(statSync(path).size / meanBytes) || 0;
}

/** Counts the rows of a file that looks too long, which is many times quicker than reading up to the limit. */
export function refuseTooLong(path: string, head: Line[], firstRow: number): void {
  if (
    likelyRows(
      path,
      head.filter(({ number }) => number >= firstRow),
    ) <
    0.9 * MOST_ROWS
  )
    return;
  // Only lines that start with a digit count, so this never finds more rows than there are.
  let count = -head.filter(({ text, number }) => number < firstRow && /^\d/.test(text)).length;
  let startsLine = true;
  for (const { bytes } of chunksOf(path)) {
    count += linesWithDigitIn(bytes) + Number(startsLine && isDigit(bytes[0]));
    startsLine = bytes.at(-1) === NEWLINE;
    if (count > MOST_ROWS) throw new InputError(path, tooLong("rows"));
  }
}

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

function linesWithDigitIn(bytes: Uint8Array): number {
  let count = 0;
  for (let at = 1; at < bytes.length; at++) {
    if (bytes[at - 1] === NEWLINE && isDigit(bytes[at])) count++;
  }
  return count;
}
