import { InputError, nearestName, quoted, unknownName, type Warning } from "@vspin/base";
import { cellsOf, isComment, numberIn, separatorOf } from "./cells.ts";

/** A column that a list may have. */
export interface Field {
  name: string;
  /** Other names for it, in lower case and without spaces or underscores. */
  aliases: string[];
  optional?: boolean;
  /** What a value in each unit that a header may name is multiplied by. */
  units?: Record<string, number>;
}

/** One column of a file: the index of its field, or -1 if it is not read, and the factor of its unit. */
export interface Heading {
  field: number;
  factor?: number;
}

export const TIME_UNITS = { s: 1000, ms: 1, us: 0.001, ns: 1e-6 };

const UNIT_SPELLINGS = new Map([
  ["sec", "s"],
  ["seconds", "s"],
  ["msec", "ms"],
  ["milliseconds", "ms"],
  ["usec", "us"],
  ["microseconds", "us"],
]);

/** The names in a line, which may be a comment, as NumPy writes a header, or PyNN's `# columns = [...]`. */
export function namesIn(line: string): string[] {
  const text = isComment(line) ? line.replace(/^\s*"?[#%/]+\s*/, "") : line;
  const listed = /^\s*columns\s*[=:]\s*[[(]?(.*?)[\])]?\s*$/i.exec(text.slice(0, 1000))?.[1];
  // A unit belongs to the name before it, even where spaces separate the names.
  const names = (listed?.replace(/['"]/g, "") ?? text).replace(/ ([([])/g, "$1");
  return cellsOf(names, separatorOf(names));
}

/** A title or a comment may mention some columns, but only a header is mostly columns, and names each once. */
export function isHeader(line: string, fields: Field[], width?: number): boolean {
  if (/^\W*columns\s*=/i.test(line)) return true;
  const names = namesIn(line).filter((name) => name !== "");
  if (names.some((name) => !Number.isNaN(numberIn(name)))) return false;
  const known = names.flatMap((name) => lookUp(name, fields)?.field ?? []);
  if (known.length === 0) return false;
  if (!isComment(line) && separatorOf(line) !== " ") return known.length >= Math.min(2, names.length / 2);
  if (new Set(known).size < known.length) return false;
  return known.length === names.length || (names.length === width && known.length >= names.length / 2);
}

/** The cells of a row of units, such as `-,-,nA,ms`, with "" where there is none. Undefined for any other line. */
export function unitsIn(line: string, fields: Field[]): string[] | undefined {
  const cells = namesIn(line).map((cell) => plainly(cell).replace(/[-()[\]]/g, ""));
  const isUnit = (cell: string) => fields.some(({ units = {} }) => Object.hasOwn(units, cell));
  const hasUnits = cells.some(isUnit) || cells.every((cell) => cell === "");
  return hasUnits && !isComment(line) && !cells.some((cell) => lookUp(cell, fields)) ? cells : undefined;
}

export function headingsOf(names: string[], fields: Field[], place: string, warnings: Warning[]): Heading[] {
  const headings = names.map((name) => headingOf(name, fields, place));
  const unread = names.filter((name, column) => name !== "" && headings[column].field < 0);
  for (const [index, { name, optional }] of fields.entries()) {
    const count = headings.filter(({ field }) => field === index).length;
    if (count > 1) throw new InputError(place, `two columns both give ${name}. Remove one.`);
    const misspelt = count === 0 && unread.find((other) => nearestName(other, [name]));
    if (misspelt) throw new InputError(place, unknownName("column", misspelt, [name]));
    if (count === 0 && !optional) {
      throw new InputError(
        place,
        `no column is called ${name}. Name them ${fields.map((field) => field.name).join(", ")}.`,
      );
    }
  }
  if (unread.length > 0) {
    const message = `${place}: not read: ${quoted(unread.join(", ").slice(0, 200))}. Only ${fields.map(({ name }) => name).join(", ")} count.`;
    warnings.push({ code: "column_ignored", message });
  }
  return headings;
}

function headingOf(name: string, fields: Field[], place: string): Heading {
  const found = lookUp(name, fields);
  if (!found) return { field: -1 };
  const { field, unit } = found;
  const { units } = fields[field];
  if (unit === undefined || !units) return { field };
  if (Object.hasOwn(units, unit)) return { field, factor: units[unit] };
  throw new InputError(place, unknownName(`unit of ${fields[field].name}`, unit, Object.keys(units)));
}

function plainly(name: string): string {
  return name.slice(0, 100).normalize("NFKC").toLowerCase().replaceAll("μ", "u");
}

/** Knows `Delay`, `delay (ms)`, `delay [ms]` and `delay_ms` for one field. */
function lookUp(name: string, fields: Field[]): { field: number; unit?: string } | undefined {
  const text = plainly(name);
  const indexOf = (stem: string) => {
    const key = stem.replace(/[\s_.'-]/g, "");
    return fields.findIndex((field) => field.name === key || field.aliases.includes(key));
  };
  if (indexOf(text) >= 0) return { field: indexOf(text) };
  const [, stem = "", mark, written] = /^(.+)([([/_ ])\s*([^\s()[\]_]+)\s*[)\]]?$/.exec(text) ?? [];
  const [field, unit] = [indexOf(stem), UNIT_SPELLINGS.get(written) ?? written];
  if (field < 0) return undefined;
  return "([/".includes(mark) || Object.hasOwn(fields[field].units ?? {}, unit) ? { field, unit } : undefined;
}
