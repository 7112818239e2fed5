import { InputError, parseDecimal, readText } from "@vspin/base";
import { parse } from "csv-parse/sync";

export interface Delimited {
  columns: string[];
  records: { cells: string[]; line: number }[];
}

/** A spreadsheet's errors, such as #DIV/0!, start like a comment, but their rows must not vanish. */
const COMMENT = /^\s*#(?![A-Z/0]+[!?]|N\/A)/;
const FILLER = /^\s*("?sep=|```)|^[\s,;"]*$/i;

/** A number or a truth value where the text is one, else the text. A decimal comma counts as a point. */
export function cellValue(text: string): number | boolean | string {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  const number = parseDecimal(
    text
      .normalize("NFKC")
      .replace(",", ".")
      .replace(/^\u2212/, "-"),
  );
  return Number.isFinite(number) ? number : text;
}

/** Reads a table as a spreadsheet or a person may have saved it: any separator, comments, a title above it. */
export function readDelimited(path: string, text = readText(path)): Delimited {
  // Blanked, not removed, so that lines keep their numbers.
  const lines = withHeaderUncommented(text.split(/\r\n?|\n/)).map((line) =>
    COMMENT.test(line) || FILLER.test(line) ? "" : line.trim(),
  );
  const unquoted = lines.findLast((line) => line !== "")?.replace(/"[^"]*"/g, "") ?? "";
  const delimiter = ["\t", ";", "|"].find((mark) => unquoted.includes(mark)) ?? commaOrSpace(lines, unquoted);
  const rows = lines.flatMap((line, index) =>
    line === "" ? [] : [{ cells: splitLine(line, delimiter, `${path}: line ${index + 1}`), line: index + 1 }],
  );
  const isTitle = ({ cells }: (typeof rows)[number], index: number) => {
    const next = rows[index + 1]?.cells ?? [];
    return cells.length < next.length && next.every((cell) => typeof cellValue(cell) === "string");
  };
  const header = rows.findIndex((row, index) => !isTitle(row, index));
  const body = rows.slice(Math.max(header, 0));
  for (let column = (body[0]?.cells.length ?? 0) - 1; column >= 0; column--) {
    if (body.every(({ cells }) => !cells[column])) for (const { cells } of body) cells.splice(column, 1);
  }
  const columns = body[0]?.cells ?? [];
  const twice = columns.find((name, index) => columns.indexOf(name) !== index);
  if (twice !== undefined) throw new InputError(path, `two columns are called "${twice}". Remove one.`);
  return { columns, records: body.slice(1) };
}

/** `numpy.savetxt` writes the header as the last comment above the numbers. */
function withHeaderUncommented(lines: string[]): string[] {
  const first = lines.findIndex((line) => !COMMENT.test(line) && !FILLER.test(line));
  const isNumbers = first > 0 && /^[\s\d.,;e+-]+$/i.test(lines[first]);
  return isNumbers ? lines.with(first - 1, lines[first - 1].replace("#", "")) : lines;
}

/** Spaces separate only where some line, which will be the header, has no comma at all. */
function commaOrSpace(lines: string[], last: string): string {
  const filled = lines.filter((line) => line !== "");
  const hasLooseComma = /\D,|,\D/.test(last) || filled.slice(0, 2).some((line) => /\D,|,\D/.test(line));
  return !hasLooseComma && last.includes(" ") ? " " : ",";
}

/** Without the empty cells at the end, which spreadsheets add and drop. */
function splitLine(line: string, delimiter: string, place: string): string[] {
  try {
    const text = delimiter === " " ? line.replace(/ +/g, " ") : line;
    const cells = text.includes('"')
      ? parse(text, { delimiter, relax_quotes: true, trim: true })[0]
      : text.split(delimiter);
    const trimmed = cells.map((cell) => cell.trim());
    return trimmed.slice(0, trimmed.findLastIndex((cell) => cell !== "") + 1);
  } catch {
    throw new InputError(place, "a quotation mark is not closed, or text follows it. Check the quotes.");
  }
}
