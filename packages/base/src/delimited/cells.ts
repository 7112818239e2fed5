import { createRequire } from "node:module";

/** A space stands for any run of spaces and tabs. */
export type Separator = ";" | "\t" | "|" | "," | " ";

/** In the order in which they are believed. */
const SEPARATORS: Separator[] = [";", "\t", "|", ",", " "];

/** A "#" starts a remark, unless it starts a spreadsheet's error, such as #N/A or #DIV/0!, in place of a number. */
const REMARK = /#(?!N\/A|NV\b|[A-Z/0]{1,20}[!?]|#{3,80}[,;\t])|\/\//;

export function isComment(line: string): boolean {
  const text = line.trimStart().replace(/^"/, "");
  return /^[#/]/.test(text) ? text.search(REMARK) === 0 : /^(%|```|sep=)/i.test(text);
}

/** A spreadsheet saves an empty row as separators alone, and DOS ends a file with Ctrl-Z. */
export function isBlank(line: string): boolean {
  return /^[\s,;|"]*$/.test(line.replace("\u001a", ""));
}

export function withoutRemark(line: string): string {
  return line.includes('"') ? line : line.split(REMARK, 1)[0];
}

function withoutQuoted(line: string): string {
  return line.replace(/"[^"]*"/g, "0");
}

/** The separator of a line of numbers, or of names. */
export function separatorOf(line: string): Separator {
  const bare = withoutRemark(withoutQuoted(line)).trim();
  for (const separator of [";", "|"] as const) if (bare.includes(separator)) return separator;
  // In "0, 1, 2" the commas separate; in "0 1 0,5" they do not.
  if (/[^\s,]\t+[^\s,]/.test(bare) && !/\t\t|\d +[-\d]/.test(bare)) return "\t";
  return bare.includes(",") && !/^[^a-z]*\d\s+[-+.\d]/i.test(bare.replace(/\de/gi, "0")) ? "," : " ";
}

/** The separator that cuts the most lines into the same number of cells, if any cuts them at all. */
export function commonSeparator(lines: string[]): Separator | undefined {
  let best: { separator?: Separator; lines: number } = { lines: 0 };
  for (const separator of SEPARATORS) {
    const counts = new Map<number, number>();
    for (const line of lines) {
      if (separator === " " && /[,;|] |\t/.test(line)) continue;
      const { length } = trimmed(evened(withoutQuoted(line), separator).split(separator));
      if (length > 1) counts.set(length, (counts.get(length) ?? 0) + 1);
    }
    const most = Math.max(0, ...counts.values());
    if (most > best.lines) best = { separator, lines: most };
  }
  return best.separator;
}

/** One line's cells, without a remark at its end. */
export function cellsOf(line: string, separator: Separator): string[] {
  return splitLines([withoutRemark(line)], separator)[0];
}

/** Each line's cells: trimmed, and without the empty ones that a spreadsheet adds at the end. */
export function splitLines(lines: string[], separator: Separator): string[][] {
  const texts = lines.map((line) => evened(line, separator));
  // Without quotes, splitting is all that the parser would do, and is several times quicker.
  if (!texts.some((text) => text.includes('"'))) return texts.map((text) => trimmed(text.split(separator)));
  const records = parsed(texts.join("\n"), separator, true);
  if (records?.length === texts.length) return records.map(trimmed);
  // A stray quote stays in its cell, and must not take the following lines with it.
  if (texts.length === 1) return [trimmed(texts[0].split(separator))];
  return texts.map((text) => splitLines([text], separator)[0]);
}

/** Whether a text is exactly one record, with every quote in its proper place. */
export function isOneRecord(text: string, separator: Separator): boolean {
  return parsed(text, separator, false)?.length === 1;
}

function parsed(text: string, delimiter: Separator, relax_quotes: boolean): string[][] | undefined {
  const csv: typeof import("csv-parse/sync") = createRequire(import.meta.url)("csv-parse/sync");
  // The parser would trim away the tab or space that separates an empty cell.
  const trim = delimiter !== "\t" && delimiter !== " ";
  try {
    return csv.parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_quotes,
      relax_column_count: true,
      trim,
    });
  } catch {
    return undefined;
  }
}

function evened(line: string, separator: Separator): string {
  if (separator === " ") return line.trim().replace(/\s+/g, " ");
  return separator === "\t" && line.includes('"')
    ? line
        .split("\t")
        .map((cell) => cell.trim())
        .join("\t")
    : line;
}

function trimmed(cells: string[]): string[] {
  for (let index = 0; index < cells.length; index++) cells[index] = cells[index].trim();
  while (cells.at(-1) === "") cells.pop();
  return cells;
}
