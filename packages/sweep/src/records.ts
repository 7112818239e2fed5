import {
  cellsOf,
  commonSeparator,
  type DelimitedText,
  InputError,
  isComment,
  isNumber,
  NumberReader,
  parseDecimal,
  type Row,
  readDelimited,
  type Warning,
} from "@vspin/base";

type Value = number | boolean | string;

/** A table under a header of names, whose cells may be numbers or text. */
interface Records {
  columns: string[];
  rows: Row[];
  /** A cell's value, with its number read as the table's others are written. */
  valueIn(cell: string, line: number): Value;
}

const SAMPLE_LINES = 200;
const MOST_COLUMNS = 10_000;
const MAY_BE_GROUPED = /\d[^\de+-]\d{3}(?!\d)/i;

/** A number or a truth value where the text is one, else the text. A decimal comma counts as a point. */
export function cellValue(text: string): Value {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  const number = parseDecimal(
    text
      .normalize("NFKC")
      .replace(",", ".")
      .replace(/^\u2212/, "-"),
  );
  return Number.isFinite(number) ? number : text;
}

/** `isText` names the columns that never hold numbers. */
export function readRecords(
  source: { path: string; text: string; warnings?: Warning[] },
  isText: (column: string) => boolean = () => false,
): Records {
  const { path, warnings = [] } = source;
  const { separator, all } = readDelimited(source, rowsOf);
  const isTitle = ({ cells }: Row, index: number) => {
    const next = all[index + 1]?.cells ?? [];
    return cells.length < next.length && next.every((cell) => typeof cellValue(cell) === "string");
  };
  const body = all.slice(
    Math.max(
      0,
      all.findIndex((row, index) => !isTitle(row, index)),
    ),
  );
  const names = body[0]?.cells ?? [];
  if (names.length > MOST_COLUMNS)
    throw new InputError(path, `it has over ${MOST_COLUMNS} columns. Put each row on its own line.`);
  // A first column without a name numbers the rows, as pandas writes them.
  const isIndex = (column: number) =>
    column === 0 && body.slice(1).every(({ cells }) => /^\d+$/.test(cells[0]));
  const unused = new Set(
    [...names.keys()].filter(
      (at) => /^(Unnamed: ?0)?$/.test(names[at]) && (isIndex(at) || body.every(({ cells }) => !cells[at])),
    ),
  );
  if (unused.size > 0)
    for (const row of body) row.cells = row.cells.filter((_, column) => !unused.has(column));
  const [columns, rows] = [body[0]?.cells ?? [], body.slice(1)];
  const twice = columns.find((name, index) => columns.indexOf(name) !== index);
  if (twice !== undefined) throw new InputError(path, `two columns are called "${twice}". Remove one.`);

  const numeric = columns.map((name) => !isText(name));
  const eachNumber = (act: (cell: string, line: number) => void) => {
    for (const { cells, number } of rows)
      for (const [at, cell] of cells.entries()) if (numeric[at] && isNumber(cell)) act(cell, number);
  };
  // Only where thousands may be grouped do all numbers have to share one decimal mark.
  let isInDoubt = false;
  eachNumber((cell) => {
    isInDoubt ||= MAY_BE_GROUPED.test(cell) || typeof cellValue(cell) === "string";
  });
  if (!isInDoubt) return { columns, rows, valueIn: cellValue };
  const numbers = new NumberReader(path, separator);
  eachNumber((cell, line) => numbers.survey(cell, line));
  eachNumber((cell, line) => numbers.read(cell, line));
  numbers.finish(warnings);
  const valueIn = (cell: string, line: number) => {
    const number = numbers.read(cell, line);
    return Number.isFinite(number) ? number : cellValue(cell);
  };
  return { columns, rows, valueIn };
}

function rowsOf(table: DelimitedText) {
  const { head } = table;
  const lines = head.filter(({ text }) => !isComment(text));
  // `numpy.savetxt` writes the header as the last comment above the numbers.
  const comment =
    lines[0] && /^[\s\d.,;e+-]+$/i.test(lines[0].text) ? head[head.indexOf(lines[0]) - 1] : undefined;
  const header = comment && { ...comment, text: comment.text.replace("#", "") };
  const sample = [...(header ? [header] : []), ...lines.slice(0, SAMPLE_LINES)];
  const separator = commonSeparator(sample.map(({ text }) => text)) ?? ",";
  const all: Row[] = header ? [{ ...header, cells: cellsOf(header.text, separator) }] : [];
  // Only "#" starts a comment here, since a value may start with a slash or a percent sign.
  const isRow = (cells: string[]) => /^(\/\/|%)/.test(cells[0]);
  table.rows({ from: 1, separator, hasRemarks: false, isRow }, (row) => all.push(row));
  return { separator, all };
}
