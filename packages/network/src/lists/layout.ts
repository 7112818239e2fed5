import {
  cellsOf,
  commonSeparator,
  type DelimitedText,
  InputError,
  isComment,
  isNumber,
  type Line,
  type Separator,
  separatorOf,
  type Warning,
} from "@vspin/base";
import { type Field, headingsOf, isHeader, namesIn, unitsIn } from "./header.ts";
import { counted } from "./summary.ts";

const MOST_LINES_ABOVE = 10_000;
/** How far below a doubtful line a header is looked for. */
const LINES_AHEAD = 4;
const SAMPLE_ROWS = 1000;
/** What R, MATLAB, Polars and spreadsheets call columns that have no names. */
const MADE_UP_NAME = /^(?:v|x|var|col|column|field|_c)[_ ]?(\d+)$/i;

export interface TableForm {
  fields: Field[];
  /** The columns of a file without a header, given how many it has. */
  usualOrder(columns: number): string[];
  /** The user's word on the order, which replaces any header's. */
  columns?: string[];
  /** Whether a first line of two whole numbers above longer rows is a size. */
  takesSize?: boolean;
  /** Whether a row's numbers could be data at all. */
  canBeRow?(values: number[]): boolean;
  warnings: Warning[];
}

/** Where a table's rows start, and what its columns are called. */
export interface Layout {
  /** The first rows. */
  sample: (Line & { cells: string[] })[];
  separator: Separator;
  names: string[];
  /** Absent where the names are the usual ones, or only the user's. */
  header?: Line;
  size?: { width: number; height: number };
  /** The comments above the rows, a header aside. */
  comments: number;
  passedOver: string[];
}

/** Undefined for a table without rows. */
export function layoutOf(text: DelimitedText, form: TableForm): Layout | undefined {
  const { path, head } = text;
  const found = firstRowOf(head, form.fields);
  if (found < 0) return refuseUnlessEmpty(text, form);
  const above = head.slice(0, found);
  const rows = head
    .slice(found)
    .filter((line, index) => index === 0 || !isComment(line.text))
    .slice(0, SAMPLE_ROWS);
  const size = form.takesSize ? sizeAbove(rows) : undefined;
  if (size) rows.shift();
  const header = headerAmong(above, form.fields, ownCells(rows[0]).length);
  const separator = separatorUnder(header, form.columns ?? header?.names, rows[0].text);
  const sample = rows.map((row) => ({
    ...row,
    cells: isComment(row.text) ? row.text.split(separator) : cellsOf(row.text, separator),
  }));
  const titles = above.filter((line) => !isComment(line.text) && !header?.lines.includes(line));
  // Some headers show only by the width of the rows, and so were not known when the first row was sought.
  const stray =
    header &&
    !isComment(header.lines[0].text) &&
    titles.find(({ number }) => number > header.lines[0].number);
  if (stray)
    throw new InputError(
      `${path}: line ${stray.number}`,
      "this is under the header, but is no row. Mend it, or start it with #.",
    );
  const numbering = header ? undefined : numberingOf(sample, titles, path, form);
  if (numbering?.line === sample[0]) sample.shift();
  else if (numbering) titles.pop();
  const width = sample[0]?.cells.length ?? 0;
  if (width === 0) return refuseUnlessEmpty({ ...text, head: [{ text: "#", number: 1 }] }, form);
  if (!header && !numbering && !form.columns) accountFor(titles, width, path, form);

  const given = form.columns ?? header?.names ?? form.usualOrder(width - Number(numbering?.hasIndex ?? 0));
  // R leaves its row names, which it quotes, out of the header.
  const hasIndex = numbering?.hasIndex || (header !== undefined && /^\s*"\d+"[^"]*$/.test(sample[0].text));
  return {
    sample,
    separator,
    names: hasIndex && given.length === width - 1 ? ["", ...given] : given,
    header: header?.lines[0],
    size,
    comments: above.filter((line) => isComment(line.text) && line !== header?.lines[0]).length,
    passedOver: [
      ...counted(titles.length, "line", "of text above the rows"),
      ...(numbering ? [`line ${numbering.line.number}, which numbers the columns`] : []),
    ],
  };
}

function ownCells({ text }: Line): string[] {
  return cellsOf(text, separatorOf(text));
}

/** A row with a typing error must be refused, not passed over as a title; and under a header there are only rows. */
function firstRowOf(head: Line[], fields: Field[]): number {
  const verdicts = new Map<Line, boolean>();
  const heads = (line: Line) => {
    if (!verdicts.has(line)) verdicts.set(line, isHeader(line.text, fields));
    return verdicts.get(line);
  };
  let header: Line | undefined;
  for (const [index, line] of head.slice(0, MOST_LINES_ABOVE + 1).entries()) {
    const cells = ownCells(line);
    if (isComment(line.text)) {
      if (header && isLabelledRow(line, header)) return index;
      if (heads(line)) header = line;
      continue;
    }
    const numbers = cells.filter(isNumber).length;
    if (numbers === cells.length) return index;
    const startsWithDigit = /^\W*\d/.test(line.text);
    const follows = header && header === head[index - 1] && !isComment(header.text);
    if (follows && (numbers > 0 || startsWithDigit)) return index;
    if (heads(line)) header = line;
    else if (
      head.slice(index + 1, index + 1 + LINES_AHEAD).some((next) => !isComment(next.text) && heads(next))
    )
      continue;
    else if (header ? !unitsIn(line.text, fields) : 2 * numbers + Number(startsWithDigit) > cells.length)
      return index;
  }
  return -1;
}

/** A label in the first column may start as a comment does. */
function isLabelledRow({ text }: Line, header: Line): boolean {
  const separator = separatorOf(header.text);
  const [names, cells] = [cellsOf(header.text, separator), text.split(separator).map((cell) => cell.trim())];
  return /^(projection|population)$/i.test(names[0]) && cells.length === names.length && cells.some(isNumber);
}

function refuseUnlessEmpty(
  { path, head, isAllHead }: Pick<DelimitedText, "path" | "head" | "isAllHead">,
  { fields, warnings }: TableForm,
): undefined {
  if (head.length === 0 && isAllHead)
    throw new InputError(path, "the file is empty. Check that it was saved.");
  const isBare = head.every(({ text }) => isComment(text)) || head.some(({ text }) => isHeader(text, fields));
  if (!isAllHead || head.length > MOST_LINES_ABOVE || !isBare) {
    const where = head.length > MOST_LINES_ABOVE ? ` in the first ${MOST_LINES_ABOVE} lines` : "";
    const names = fields.map(({ name }) => name).join(", ");
    throw new InputError(path, `no rows of numbers were found${where}. Give rows of ${names}.`);
  }
  warnings.push({ code: "list_empty", message: `${path} has no rows. Check that it was saved whole.` });
  return undefined;
}

function sizeAbove([first, second]: Line[]): Layout["size"] {
  const cells = ownCells(first);
  if (cells.length !== 2 || !cells.every((cell) => /^[1-9]\d*$/.test(cell))) return undefined;
  return second && ownCells(second).length > 2
    ? { width: Number(cells[0]), height: Number(cells[1]) }
    : undefined;
}

/** The last header above the rows, with the units of a row of units under it. */
function headerAmong(
  above: Line[],
  fields: Field[],
  width: number,
): { lines: Line[]; names: string[] } | undefined {
  const last = above.at(-1);
  const units = last && above.length > 1 ? unitsIn(last.text, fields) : undefined;
  const header = above.slice(0, units && -1).findLast(({ text }) => isHeader(text, fields, width));
  if (!header) return undefined;
  const names = namesIn(header.text);
  if (!last || !units) return { lines: [header], names };
  const withUnit = (name: string, column: number) =>
    units[column] && !/[([]/.test(name) ? `${name}(${units[column]})` : name;
  return { lines: [header, last], names: names.map(withUnit) };
}

function separatorUnder(
  header: { lines: Line[] } | undefined,
  names: string[] | undefined,
  row: string,
): Separator {
  // With one column there is nothing to separate, so a comma marks decimals.
  if (names?.length === 1 && !/[;\t]|,\s*$/.test(row)) return " ";
  const own = separatorOf(row);
  if (!header || cellsOf(row, own).length === names?.length) return own;
  // A label may hold what looks like a separator.
  const shared = commonSeparator([header.lines[0].text, row]);
  return shared && row.split(shared).length === names?.length ? shared : own;
}

/** A header that only numbers the columns, as pandas writes for a table without names. */
function numberingOf(
  sample: Layout["sample"],
  titles: Line[],
  path: string,
  { warnings, canBeRow }: TableForm,
): { line: Line; hasIndex: boolean } | undefined {
  const title = titles.at(-1);
  const names = title ? ownCells(title) : [];
  const named = names.slice(Number(names[0] === ""));
  const numbers = named.map((name) => Number(MADE_UP_NAME.exec(name)?.[1]));
  if (title && named.length > 0 && numbers.every((number, column) => number === numbers[0] + column))
    return { line: title, hasIndex: names.length > named.length || sample[0].cells.length > named.length };

  const [line, ...below] = sample;
  const hasIndex = line.cells[0] === "";
  const cells = line.cells.slice(Number(hasIndex));
  if (
    cells.length === 0 ||
    !cells.every((cell, column) => (hasIndex ? Number.parseFloat(cell) === column : cell === String(column)))
  )
    return undefined;
  if (hasIndex || canBeRow?.(cells.map(Number)) === false) return { line, hasIndex };
  if (below.length === 0) return undefined;
  const hasDecimals = (cell = "") => /[.,e]/i.test(cell);
  const isHeading = below.some((row) => row.cells.some(hasDecimals));
  // pandas writes every number of a column in the same way, and so would have written this row.
  const isSure =
    cells.length > 1 && cells.some((_, column) => below.every((row) => hasDecimals(row.cells[column])));
  if (!isSure) {
    const [reading, cure] = isHeading
      ? ["a header", "If it is a row, put a header of names above it."]
      : ["a row", "If it is a header, remove it; if not, put a header of names above it."];
    const problem = `could be a row, or a header that numbers the columns as pandas does. It was read as ${reading}.`;
    warnings.push({ code: "header_or_row", message: `${path}: line ${line.number} ${problem} ${cure}` });
  }
  return isHeading ? { line, hasIndex } : undefined;
}

/** Text just above the rows may be a header in words that we do not know, and guessing its order could misread. */
function accountFor(titles: Line[], width: number, path: string, form: TableForm): void {
  const last = titles.at(-1);
  if (!last) return;
  const place = `${path}: line ${last.number}`;
  const names = namesIn(last.text);
  if (width > 1 && names.length === width) headingsOf(names, form.fields, place);
  const others = titles.length > 1 ? ` So were the ${titles.length - 1} from line ${titles[0].number}.` : "";
  const message = `${place} is neither a header nor a row, so it was taken as a title.${others} Start it with # to say so.`;
  form.warnings.push({ code: "line_ignored", message });
}
