import { createRequire } from "node:module";

/** A space stands for any run of spaces and tabs. */
export type Separator = ";" | "\t" | "|" | "," | " ";

const NUMBER = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i;

export function isComment(line: string): boolean {
  return /^\s*"?(#|%|\/\/)/.test(line);
}

/** A spreadsheet saves an empty row as separators alone, and DOS ends a file with Ctrl-Z. */
export function holdsNothing(line: string): boolean {
  return isComment(line) || /^[\s,;|"]*$/.test(line.replace("\u001a", ""));
}

function withoutRemark(line: string): string {
  return line.includes('"') ? line : line.replace(/(#|\/\/).*/, "");
}

export function separatorOf(line: string): Separator {
  const bare = withoutRemark(line.replace(/"[^"]*"/g, "0")).trim();
  for (const separator of [";", "|"] as const) if (bare.includes(separator)) return separator;
  // In "0, 1, 2" the commas separate; in "0 1 0,5" they do not.
  if (/[^\s,]\t+[^\s,]/.test(bare) && !/\t\t|\d +[-\d]/.test(bare)) return "\t";
  return bare.includes(",") && !/^[^a-z]*\d\s+[-+.\d]/i.test(bare.replace(/\de/gi, "0")) ? "," : " ";
}

/** Trimmed, and without the empty cells that a spreadsheet adds at the end. */
export function cellsOf(line: string, separator: Separator): string[] {
  const text = withoutRemark(line);
  const cells = splitCells(separator === " " ? text.trim().replace(/\s+/g, " ") : text, separator).map(
    (cell) => cell.trim(),
  );
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

function splitCells(text: string, delimiter: Separator): string[] {
  if (!text.includes('"')) return text.split(delimiter);
  // Quoting every cell is common and simple; the parser takes far longer to start than a line takes to split.
  const simple = text.split(delimiter).map((cell) => cell.replace(/^\s*"([^"]*)"\s*$/, "$1"));
  if (!simple.some((cell) => cell.includes('"'))) return simple;
  const csv: typeof import("csv-parse/sync") = createRequire(import.meta.url)("csv-parse/sync");
  try {
    return csv.parse(text, { delimiter, relax_quotes: true, trim: true })[0] ?? [];
  } catch {
    // The stray quote stays in its cell, which is then refused as no number.
    return simple;
  }
}

/** NaN unless the cell is a number, with a decimal point or comma. */
export function numberIn(cell: string): number {
  const plain = cell.replace("−", "-");
  return NUMBER.test(plain) ? Number(plain.replace(",", ".")) : Number.NaN;
}

/** Follows a file's decimal marks, because `1,500` and `1.500` mean nothing by themselves. */
export class DecimalMarks {
  #point?: { cell: string; line: number };
  #comma?: { cell: string; line: number };
  #commaIsDecimal = false;

  note(cell: string, line: number): void {
    if (cell.includes(".")) this.#point ??= { cell, line };
    if (!cell.includes(",")) return;
    this.#comma ??= { cell, line };
    this.#commaIsDecimal ||= !/^[-+−]?[1-9]\d{0,2},\d{3}$/.test(cell);
  }

  /** The mark that needs no more noting. */
  get settled(): "." | "," | undefined {
    if (this.#point) return ".";
    return this.#commaIsDecimal ? "," : undefined;
  }

  doubt(): { line: number; problem: string } | undefined {
    const [point, comma] = [this.#point, this.#comma];
    if (!comma || (this.#commaIsDecimal && !point)) return undefined;
    const cause = point
      ? `"${comma.cell}" has a comma, but "${point.cell}" on line ${point.line} has a point, so one may group thousands`
      : `the comma in "${comma.cell}" could mark decimals or thousands`;
    return { line: comma.line, problem: `${cause}. Save the file with decimal points and no grouping.` };
  }
}
