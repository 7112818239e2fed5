import { countOf, InputError, quoted, type Warning } from "@vspin/base";
import {
  cellsOf,
  DecimalMarks,
  holdsNothing,
  isComment,
  numberIn,
  type Separator,
  separatorOf,
} from "./cells.ts";
import { lineBatchesOf } from "./chunks.ts";
import { type Field, type Heading, headingsOf, isHeader, namesIn, unitsIn } from "./header.ts";
import { RowScanner } from "./scan.ts";

const MOST_LINES_ABOVE = 10_000;
/** How far below a doubtful line a header is looked for. */
const LINES_AHEAD = 5;

export interface TableForm {
  fields: Field[];
  /** The columns of a file without a header, given how many it has. */
  usualOrder(columns: number): string[];
  /** The user's word on the order, which replaces any header's. */
  columns?: string[];
  warnings: Warning[];
}

/** Takes a row's numbers in the order of the fields, NaN for an absent one. Returns what is wrong with it, if anything. */
export type RowReader = (values: Float64Array) => string | undefined;

interface Line {
  text: string;
  number: number;
}

/**
 * Reads a table of numbers as a stream, however it was saved: see "Lists in files" in docs/network-file.md.
 * Returns its headings, which are empty if it has no rows.
 */
export function readTable(path: string, form: TableForm, onRow: RowReader): Heading[] {
  const above: Line[] = [];
  let body: Body | undefined;
  let number = 0;
  for (const lines of lineBatchesOf(path)) {
    for (let index = 0; index < lines.length; index++) {
      const text = lines[index];
      number++;
      if (!body && !startsBody(text, above, lines.slice(index + 1, index + LINES_AHEAD), form)) {
        if (isComment(text) || !holdsNothing(text)) above.push({ text, number });
        if (above.length > MOST_LINES_ABOVE) throw noRows(path, form);
        continue;
      }
      body ??= new Body(path, form, above, { text, number }, onRow);
      body.read(text, number);
    }
  }
  if (body) return body.finish(form.warnings);
  if (above.some(({ text }) => !isComment(text)) && !above.some(({ text }) => isHeader(text, form.fields))) {
    throw noRows(path, form);
  }
  if (above.length === 0) throw new InputError(path, "the file is empty. Check that it was saved.");
  form.warnings.push({ code: "list_empty", message: `${path} has no rows. Check that it was saved whole.` });
  return [];
}

function noRows(path: string, { fields }: TableForm): InputError {
  return new InputError(
    path,
    `no rows of numbers were found. Give rows of ${fields.map(({ name }) => name).join(", ")}.`,
  );
}

/** A row with a typing error must be refused, not passed over as a title. */
function startsBody(text: string, above: Line[], below: string[], { fields }: TableForm): boolean {
  if (holdsNothing(text)) return false;
  const cells = cellsOf(text, separatorOf(text));
  const numbers = cells.filter((cell) => !Number.isNaN(numberIn(cell))).length;
  const heads = (line: string) => !isComment(line) && isHeader(line, fields);
  if (numbers === cells.length) return true;
  if (heads(above.at(-1)?.text ?? "")) return numbers > 0 || /^\W*\d/.test(text);
  if (below.some(heads)) return false;
  return numbers > cells.length / 2 || (numbers === cells.length / 2 && /^\W*\d/.test(text));
}

/** The last header above the rows, with the units of a row of units under it. */
function headerAmong(
  above: Line[],
  fields: Field[],
  width: number,
): (Line & { names: string[] }) | undefined {
  const last = above.at(-1);
  const units = last && above.length > 1 ? unitsIn(last.text, fields) : undefined;
  const header = above.slice(0, units && -1).findLast(({ text }) => isHeader(text, fields, width));
  if (!header) return undefined;
  const names = namesIn(header.text);
  if (!last || !units || header !== above.at(-2)) return { ...header, names };
  const withUnit = (name: string, column: number) =>
    units[column] && !/[([]/.test(name) ? `${name}(${units[column]})` : name;
  return { text: header.text, number: last.number, names: names.map(withUnit) };
}

/** The rows of a table, once its first row has shown how they are written. */
class Body {
  readonly #path: string;
  readonly #fields: Field[];
  readonly #onRow: RowReader;
  readonly #header?: string;
  readonly #separator: Separator;
  readonly #headings: Heading[];
  readonly #marks: DecimalMarks;
  readonly #cells: Float64Array;
  readonly #scanner: RowScanner;
  readonly #values: Float64Array;

  constructor(path: string, form: TableForm, above: Line[], first: Line, onRow: RowReader) {
    const header = headerAmong(above, form.fields, cellsOf(first.text, separatorOf(first.text)).length);
    const names = form.columns ?? header?.names;
    // With one column there is nothing to separate, so a comma marks decimals.
    this.#separator = names?.length === 1 && !/[;\t]|,\s*$/.test(first.text) ? " " : separatorOf(first.text);
    const width = cellsOf(first.text, this.#separator).length;
    const place = `${path}: line ${(header ?? first).number}`;
    const passedOver = above.filter(({ text, number }) => !isComment(text) && number > (header?.number ?? 0));
    if (!form.columns) accountFor(passedOver, width, path, form);
    this.#headings = headingsOf(names ?? form.usualOrder(width), form.fields, place, form.warnings);
    this.#marks = new DecimalMarks(this.#separator);
    this.#path = path;
    this.#fields = form.fields;
    this.#onRow = onRow;
    this.#header = header?.text;
    this.#cells = new Float64Array(this.#headings.length);
    this.#scanner = new RowScanner(this.#separator, this.#cells);
    this.#values = new Float64Array(form.fields.length).fill(Number.NaN);
  }

  read(text: string, line: number): void {
    const isPlain = this.#scanner.scan(text);
    if (!isPlain && (holdsNothing(text) || text === this.#header)) return;
    if (!isPlain) this.#readCarefully(text, line);
    for (let column = 0; column < this.#headings.length; column++) {
      const { field, factor = 1 } = this.#headings[column];
      if (field >= 0) this.#values[field] = this.#cells[column] * factor;
    }
    const problem = this.#onRow(this.#values);
    if (problem) throw this.#error(line, problem);
  }

  finish(warnings: Warning[]): Heading[] {
    const doubt = this.#marks.doubt();
    if (doubt?.isFatal) throw this.#error(doubt.line, doubt.problem);
    if (doubt) {
      const message = `${this.#path}: line ${doubt.line} was read with a decimal point, but ${doubt.problem}`;
      warnings.push({ code: "decimal_point_assumed", message });
    }
    return this.#headings;
  }

  #readCarefully(text: string, line: number): void {
    const cells = cellsOf(text, this.#separator);
    const needed = this.#headings.findLastIndex(({ field }) => field >= 0) + 1;
    if (cells.length < needed || cells.length > this.#headings.length)
      throw this.#error(line, this.#miscount(cells.length));
    for (const [column, cell] of cells.entries()) {
      const field = this.#fields[this.#headings[column].field];
      if (!field) continue;
      this.#cells[column] = numberIn(cell);
      this.#marks.note(cell, line);
      if (Number.isFinite(this.#cells[column])) continue;
      const found = cell === "" ? "is empty" : `is ${quoted(cell.slice(0, 40))}`;
      throw this.#error(line, `${field.name} ${found}. Give a plain number, without units or grouping.`);
    }
    this.#scanner.decimalMark = this.#marks.settled;
  }

  #miscount(count: number): string {
    const names = this.#headings.map(({ field }) => this.#fields[field]?.name ?? "-");
    const problem = `has ${countOf(count, "value")} for the columns ${names.join(", ")}.`;
    if (count < names.length) return `${problem} Complete the row, or check that the file was not cut off.`;
    if (this.#separator !== ",") return `${problem} Name every column in a header.`;
    return `${problem} If commas also mark decimals, separate with semicolons; else name every column in a header.`;
  }

  #error(line: number, problem: string): InputError {
    return new InputError(`${this.#path}: line ${line}`, problem);
  }
}

/** Text just above the rows may be a header in words that we do not know, and guessing its order could misread. */
function accountFor(passedOver: Line[], width: number, path: string, form: TableForm): void {
  const last = passedOver.findLast(({ text }) => !/^"?sep=/i.test(text));
  if (!last) return;
  const place = `${path}: line ${last.number}`;
  const names = namesIn(last.text);
  if (width > 1 && names.length === width) headingsOf(names, form.fields, place, form.warnings);
  const message = `${place} is neither a header nor a row, so it was taken as a title. Start it with # to say so.`;
  form.warnings.push({ code: "line_ignored", message });
}
