import {
  cellsOf,
  commonSeparator,
  countOf,
  type DelimitedText,
  InputError,
  isComment,
  type Line,
  matchesOver,
  readDelimited,
} from "@vspin/base";
import type { RoutingEntry } from "@vspin/machine";
import { entryOf } from "./route-word.ts";

const COLUMNS = ["key", "mask", "route"];
const NUMBER = /^(0x[\da-f]{1,80}|[\da-f]{1,80})$/i;
const FORM = "Write key,mask,route, as in 0x1000,0xFFFFFF00,0x41.";
const MOST_ENTRIES = 2 ** 20;
const TOO_LONG = `the table is over the limit of ${countOf(MOST_ENTRIES, "entry", "entries")}. Split it up.`;

interface Entry {
  fields: string[];
  place: string;
}

interface Header {
  names: string[];
  /** Of the key, the mask and the route. */
  columns: number[];
  isHex: boolean;
}

const USUAL: Header = { names: COLUMNS, columns: [0, 1, 2], isHex: false };

/** One chip's table as lines of key, mask and route: CSV, or the toolchain's report of a router. */
export function parseCsvTable(text: string, path: string): RoutingEntry[] {
  if (matchesOver(text, /^[ \t"]*\d/gm, MOST_ENTRIES)) throw new InputError(path, TOO_LONG);
  const { rows, isHex } = readDelimited({ path, text }, entriesOf);
  const prefix = isHex ? "0x" : barePrefix(rows);
  return rows.map(({ fields, place }) => {
    const [key, mask, route] = fields.map((field) => BigInt(/^0x/i.test(field) ? field : prefix + field));
    if ((key | mask) >> 32n)
      throw new InputError(place, "a key or mask has at most 32 bits. Check this one.");
    return entryOf(Number(key), Number(mask), route);
  });
}

function entriesOf(table: DelimitedText): { rows: Entry[]; isHex: boolean } {
  const { path, head } = table;
  const heading = head.find(({ text }) => isHeader(text));
  const first = head.find(
    ({ text, number }) => !isComment(text) && isMeantAsEntry(text) && !isAside(text, number, heading),
  );
  if (!first) throw new InputError(path, `there is no routing entry. ${FORM}`);
  const above = head.filter(({ number }) => number < first.number);
  const line = above.findLast(({ text }) => isHeader(text));
  const separator = (line && commonSeparator([line.text.replace(/ \(/g, "(")])) ?? ",";
  const header =
    line &&
    headerOf(
      cellsOf(line.text.replace(/^\s*#/, "").replace(/ \(/g, "("), separator),
      `${path}: line ${line.number}`,
    );
  const rows: Entry[] = [];
  let end: string | undefined;
  table.rows({ from: first.number, separator, hasRemarks: true }, ({ cells, text, number }) => {
    const place = `${path}: line ${number}`;
    if (isHeader(text))
      throw new InputError(place, "a second table starts here. Put each chip's in a file of its own.");
    const fields = fieldsUnder(header ?? USUAL, (header?.names.length ?? 3) > 3 ? cells : wordsOf(text));
    if (!fields && header && !isMeantAsEntry(text)) end ??= place;
    else if (!fields || end) throw new InputError(end ?? place, `this is not a routing entry. ${FORM}`);
    else if (rows.push({ fields, place }) > MOST_ENTRIES) throw new InputError(place, TOO_LONG);
  });
  const promised = Number(
    above.map(({ text }) => /^\s*router contains (\d+) entries/i.exec(text)?.[1]).find(Boolean) ?? 0,
  );
  if (promised > rows.length)
    throw new InputError(
      path,
      `it announces ${promised} entries but has ${rows.length}, so it was cut off. Copy it again.`,
    );
  return { rows, isHex: header?.isHex ?? false };
}

/** No number holds a separator or a decimal mark, so any separator will do between them. */
function wordsOf(line: string): string[] {
  return line.split("#", 1)[0].match(/[^\s,;|"']+/g) ?? [];
}

/** A mistyped entry must not pass for a title. */
function isMeantAsEntry(line: string): boolean {
  const words = wordsOf(line);
  const numbers = words.filter((word) => NUMBER.test(word));
  return (
    numbers.some((word) => /^0x|^\w{8}/i.test(word)) ||
    (numbers.length > 1 && 2 * numbers.length > words.length)
  );
}

/** Above a header, only a line of numbers alone is an entry. */
function isAside(text: string, number: number, header: Line | undefined): boolean {
  return header !== undefined && number < header.number && !wordsOf(text).every((word) => NUMBER.test(word));
}

function nameOf(word: string): string {
  return word.toLowerCase().replace(/^spinnaker_|[_ ]?\(?hex\)?$/g, "");
}

function isHeader(line: string): boolean {
  if (!/mask/i.test(line)) return false;
  const names = wordsOf(line.replace(/^\s*#/, "")).map(nameOf);
  const known = COLUMNS.filter((name) => names.includes(name));
  // A comment may speak of keys and masks.
  return isComment(line)
    ? names.length === 3 && known.length === 3
    : names.includes("mask") && !isMeantAsEntry(line);
}

function headerOf(names: string[], place: string): Header {
  const columns = COLUMNS.map((wanted) =>
    names.findIndex((name) => nameOf(name.replaceAll("'", "")) === wanted),
  );
  if (columns.includes(-1))
    throw new InputError(
      place,
      `the header has no column "${COLUMNS[columns.indexOf(-1)]}". Name key, mask and route.`,
    );
  return { names, columns, isHex: columns.every((column) => /hex/i.test(names[column])) };
}

/** Other columns may hold the separator, which moves ours by as many cells as the row has too many. */
function fieldsUnder({ names, columns }: Header, cells: string[]): string[] | undefined {
  const extra = cells.length - names.length;
  const [isFirst, isLast] = [Math.max(...columns) === 2, Math.min(...columns) === names.length - 3];
  if (isFirst && isLast && extra !== 0) return undefined;
  const all = Array.from({ length: Math.abs(extra) + 1 }, (_, moved) => moved * Math.sign(extra));
  const prefixed = (fields: string[]) => fields.filter((field) => /^0x/i.test(field)).length;
  const candidates = (isFirst ? [0] : isLast ? [extra] : all).map((moved) =>
    columns.map((column) => cells[column + moved] ?? ""),
  );
  const likeliest = candidates.reduce((best, next) => (prefixed(next) > prefixed(best) ? next : best));
  return likeliest.every((field) => NUMBER.test(field)) ? likeliest : undefined;
}

/** Numbers without 0x are hexadecimal if some have letters, and decimal if some masks are too long not to be. */
function barePrefix(rows: Entry[]): string {
  const isBare = (field: string) => !/^0x/i.test(field);
  const telling = rows.find(({ fields }) => fields.some((field) => isBare(field) && !/^0*\d$/.test(field)));
  if (!telling) return "";
  if (rows.some(({ fields }) => fields.some((field) => isBare(field) && /[a-f]/i.test(field)))) return "0x";
  if (rows.some(({ fields }) => /^[1-9]\d{8,}$/.test(fields[1]))) return "";
  throw new InputError(telling.place, "these numbers could be decimal or hexadecimal. Write them with 0x.");
}
