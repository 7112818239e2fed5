import { createRequire } from "node:module";

/** A space stands for any run of spaces and tabs. */
export type Separator = ";" | "\t" | "|" | "," | " ";

const NUMBER = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i;

/** A "#" starts a remark, unless it starts a spreadsheet's error, such as #N/A or #DIV/0!, in place of a number. */
const REMARK = /#(?!N\/A|NV\b|[A-Z/0]+[!?]|#{3,}[,;\t])|\/\//;

export function isComment(line: string): boolean {
  const text = line.trimStart().replace(/^"/, "");
  return text.search(REMARK) === 0 || text.startsWith("%") || text.startsWith("```");
}

/** A spreadsheet saves an empty row as separators alone, and DOS ends a file with Ctrl-Z. */
export function holdsNothing(line: string): boolean {
  return isComment(line) || /^[\s,;|"]*$/.test(line.replace("\u001a", ""));
}

function withoutRemark(line: string): string {
  return line.includes('"') ? line : line.split(REMARK, 1)[0];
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

/** Where a decimal mark was first seen, and whether any number shows that it does not group thousands. */
interface Sighting {
  cell: string;
  line: number;
  isDecimal: boolean;
}

const MAY_BE_GROUPED = /^[-+−]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Follows a file's decimal marks, because `1,500` and `1.500` mean nothing by themselves. */
export class DecimalMarks {
  readonly #separator: Separator;
  readonly #seen = new Map<string, Sighting>();

  constructor(separator: Separator) {
    this.#separator = separator;
  }

  note(cell: string, line: number): void {
    const mark = /[.,]/.exec(cell)?.[0];
    if (!mark) return;
    const sighting = this.#seen.get(mark) ?? { cell, line, isDecimal: false };
    // Semicolons come from the countries that group thousands with a point.
    sighting.isDecimal ||= !MAY_BE_GROUPED.test(cell) || (mark === "." && this.#separator !== ";");
    this.#seen.set(mark, sighting);
  }

  /** The mark that needs no more noting. */
  get settled(): "." | "," | undefined {
    if (this.#seen.get(".")?.isDecimal) return ".";
    return this.#seen.get(",")?.isDecimal && this.#separator !== "," ? "," : undefined;
  }

  /** A point is far more often a decimal mark than not, so doubt about points alone is not fatal. */
  doubt(): { line: number; problem: string; isFatal: boolean } | undefined {
    const [point, comma] = [this.#seen.get("."), this.#seen.get(",")];
    const first = comma ?? point;
    if (!first || (first.isDecimal && !(point && comma))) return undefined;
    const cause =
      point && comma
        ? `"${comma.cell}" has a comma, but "${point.cell}" on line ${point.line} has a point, so one may group thousands`
        : `the ${comma ? "comma" : "point"} in "${first.cell}" could mark decimals or thousands`;
    const cure = "Save the file with decimal points, commas between columns, and no grouping.";
    return { line: first.line, problem: `${cause}. ${cure}`, isFatal: comma !== undefined };
  }
}
