import { lineBatchesOf } from "../chunks.ts";
import type { Warning } from "../errors.ts";
import { isBlank, isComment, isOneRecord, type Separator, splitLines, withoutRemark } from "./cells.ts";

/** The head ends with the batch that brings it to so many lines, or with so many batches. */
const HEAD = { lines: 12_000, batches: 16 };
const LINES_PER_PARSE = 256;
const MOST_LINES_IN_CELL = 20;

export interface Line {
  text: string;
  /** From 1. */
  number: number;
}

export interface Row extends Line {
  cells: string[];
}

interface RowOptions {
  /** The number of the first line to read. */
  from: number;
  separator: Separator;
  /** Whether a "#" or "//" within a line starts a remark, as it can only where no cell is free text. */
  hasRemarks: boolean;
  /** Says whether a line that starts like a comment is a row all the same. */
  isRow?(cells: string[]): boolean;
  onComment?(line: number): void;
  /** A shortcut, which is offered each line first and returns whether it has dealt with it. */
  take?(text: string, number: number): boolean;
}

/** A table in text, as a spreadsheet, a program or a person may have saved it. */
export class DelimitedText {
  readonly path: string;
  /** The first lines that are not blank, comments included, by which to tell where the rows start and how they are cut. */
  readonly head: Line[] = [];
  /** Whether nothing follows the head. */
  readonly isAllHead: boolean = false;
  readonly #batches: Iterator<string[]>;
  readonly #held: string[][] = [];

  constructor(path: string, batches: Iterator<string[]>) {
    this.path = path;
    this.#batches = batches;
    for (let number = 0; this.head.length < HEAD.lines && this.#held.length < HEAD.batches; ) {
      const { done, value: lines } = batches.next();
      this.isAllHead = done === true;
      if (done) break;
      this.#held.push(lines);
      for (let index = 0; index < lines.length && this.head.length < HEAD.lines; index++) {
        if (!isBlank(lines[index])) this.head.push({ text: lines[index], number: number + index + 1 });
      }
      number += lines.length;
    }
  }

  /** Streams the rows, once. */
  rows({ from, separator, hasRemarks, isRow, onComment, take }: RowOptions, onRow: (row: Row) => void): void {
    const waiting: Line[] = [];
    const flush = () => {
      const texts = waiting.map(({ text }) => (hasRemarks ? withoutRemark(text) : text));
      for (const [index, cells] of splitLines(texts, separator).entries()) {
        if (cells.length > 0) onRow({ text: waiting[index].text, number: waiting[index].number, cells });
      }
      waiting.length = 0;
    };
    let before = 0;
    for (let lines = this.#next(); lines; before += lines.length, lines = this.#next()) {
      for (let index = Math.max(0, from - 1 - before); index < lines.length; index++) {
        const number = before + index + 1;
        let text = lines[index];
        if ((waiting.length === 0 && take?.(text, number)) || isBlank(text)) continue;
        if (isComment(text) && !isRow?.(splitLines([text], separator)[0])) {
          onComment?.(number);
          continue;
        }
        const more = continuedLines(lines, index, separator);
        if (more > 0) text = lines.slice(index, index + more + 1).join("\n");
        index += more;
        if (waiting.push({ text, number }) === LINES_PER_PARSE) flush();
      }
      flush();
    }
  }

  #next(): string[] | undefined {
    return this.#held.shift() ?? this.#batches.next().value;
  }
}

/** How many more lines belong to a row, because a quoted cell holds line breaks. */
function continuedLines(lines: string[], first: number, separator: Separator): number {
  const hasOddQuotes = (line: string) => line.includes('"') && line.split('"').length % 2 === 0;
  if (!hasOddQuotes(lines[first])) return 0;
  const more = lines.slice(first + 1, first + MOST_LINES_IN_CELL).findIndex(hasOddQuotes) + 1;
  return more > 0 && isOneRecord(lines.slice(first, first + more + 1).join("\n"), separator) ? more : 0;
}

/** Opens a file of delimited text, or takes its `text`, for the time that `read` runs. */
export function readDelimited<Result>(
  source: { path: string; text?: string; warnings?: Warning[] },
  read: (table: DelimitedText) => Result,
): Result {
  const { path, text, warnings } = source;
  const batches = text === undefined ? lineBatchesOf(path, warnings) : batchesIn(text);
  try {
    return read(new DelimitedText(path, batches));
  } finally {
    batches.return(undefined);
  }
}

/** About a mebibyte at a time, since a text of line breaks alone would make too long a list. */
function* batchesIn(text: string): Generator<string[]> {
  for (let start = 0; start <= text.length; ) {
    const found = text.indexOf("\n", start + 2 ** 20);
    const end = found < 0 ? text.length : found;
    yield text.slice(start, end).split("\n");
    start = end + 1;
  }
}
