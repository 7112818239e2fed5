import { cellsOf, InputError, isComment, isNumber, nearestName, separatorOf, unknownName } from "@vspin/base";

/** A column that a list may have. */
export interface Field {
  name: string;
  /** Other names for it, in lower case and without spaces or underscores. */
  aliases: string[];
  optional?: boolean;
  /** Whether it holds indices, in which a comma can only group thousands. */
  isWhole?: boolean;
  /** Words, in lower case, that stand for numbers. */
  words?: Map<string, number>;
  /** What a value in each unit that a header may name is multiplied by. */
  units?: Record<string, number>;
}

/** One column of a file: the index of its field, or -1 if it is not read, and the factor of its unit. */
export interface Heading {
  name: string;
  field: number;
  factor?: number;
}

export const TIME_UNITS = { s: 1000, ms: 1, us: 0.001, ns: 1e-6 };

const MOST_COLUMNS = 1000;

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
  const listed = /^columns\s*[=:]\s*[[(]?(.*?)[\])]?$/i.exec(text.slice(0, 1000).trim())?.[1];
  // Python's literal, whose strings may have a prefix or, under NumPy 2, a type around them.
  const strings = listed?.match(/'[^']*'|"[^"]*"/g);
  if (strings) return strings.map((name) => name.slice(1, -1));
  // A unit belongs to the name before it, even where spaces separate the names.
  const names = (listed ?? text).replace(/ ([([])/g, "$1");
  return cellsOf(names, separatorOf(names));
}

/** A title or a comment may mention some columns, but only a header is mostly columns, and names each once. */
export function isHeader(line: string, fields: Field[], width?: number): boolean {
  if (/^\W*columns\s*=/i.test(line)) return true;
  // "# spike times" describes a table of any width.
  if (isComment(line) && width !== 1 && lookUp(line.replace(/^\W+/, ""), fields)) return false;
  const names = namesIn(line).filter((name) => name !== "");
  if (names.length > MOST_COLUMNS || names.some(isNumber)) return false;
  const known = names.flatMap((name) => lookUp(name, fields)?.field ?? []);
  if (known.length === 0) return false;
  if (!isComment(line) && separatorOf(line) !== " ") return known.length >= Math.min(2, names.length / 2);
  if (new Set(known).size < known.length) return false;
  return known.length === names.length || (names.length === width && known.length >= names.length / 2);
}

/** The cells of a row of units, such as `-,-,nA,ms`, with "" where there is none. Undefined for any other line. */
export function unitsIn(line: string, fields: Field[]): string[] | undefined {
  const cells = namesIn(line).map((cell) => plainly(cell).replace(/[-()[\]]/g, ""));
  const isUnit = (cell: string) => fields.some((field) => factorOf(cell, field) !== undefined);
  const hasUnits = cells.some(isUnit) || cells.every((cell) => cell === "");
  return hasUnits && !isComment(line) && !cells.some((cell) => lookUp(cell, fields)) ? cells : undefined;
}

export function headingsOf(names: string[], fields: Field[], place: string): Heading[] {
  if (names.length > MOST_COLUMNS)
    throw new InputError(place, `has over ${MOST_COLUMNS} columns. Put each row on its own line.`);
  const headings = names.map((name) => headingOf(name, fields, place));
  const unread = headings.filter(({ name, field }) => name !== "" && field < 0);
  for (const [index, { name, optional }] of fields.entries()) {
    const count = headings.filter(({ field }) => field === index).length;
    if (count > 1) throw new InputError(place, `two columns both give ${name}. Remove one.`);
    const misspelt = count === 0 && unread.find((other) => nearestName(other.name, [name]));
    if (misspelt) throw new InputError(place, unknownName("column", misspelt.name, [name]));
    if (count === 0 && !optional) {
      throw new InputError(
        place,
        `no column is called ${name}. Name them ${fields.map((field) => field.name).join(", ")}.`,
      );
    }
  }
  return headings;
}

function headingOf(name: string, fields: Field[], place: string): Heading {
  const found = lookUp(name, fields);
  // pandas gives this name to its index when it has read it back as a column.
  if (!found) return { name: /^Unnamed: ?\d+$/.test(name) ? "" : name, field: -1 };
  const { field, unit } = found;
  const { units } = fields[field];
  if (unit === undefined || !units) return { name, field };
  if (Object.hasOwn(units, unit)) return { name, field, factor: units[unit] };
  throw new InputError(place, unknownName(`unit of ${fields[field].name}`, unit, Object.keys(units)));
}

/** What a field's values in a unit are multiplied by, if it can have that unit. */
export function factorOf(written: string, { units = {} }: Field): number | undefined {
  const unit = UNIT_SPELLINGS.get(plainly(written)) ?? plainly(written);
  return Object.hasOwn(units, unit) ? units[unit] : undefined;
}

/** A name as aliases are written. */
export function keyOf(name: string): string {
  return plainly(name).replace(/[\s_.'-]/g, "");
}

function plainly(name: string): string {
  return name.slice(0, 100).normalize("NFKC").toLowerCase().replaceAll("μ", "u");
}

/** Knows `Delay`, `delay (ms)`, `delay [ms]` and `delay_ms` for one field. */
function lookUp(name: string, fields: Field[]): { field: number; unit?: string } | undefined {
  // `x@346` also gives the sensor's width.
  const text = plainly(name).replace(/@\d+$/, "");
  const indexOf = (stem: string) => {
    const key = keyOf(stem);
    return fields.findIndex((field) => field.name === key || field.aliases.includes(key));
  };
  const [, stem = "", mark, written] = /^(.+)([([/_ ])\s*([^\s()[\]_]+)\s*[)\]]?$/.exec(text) ?? [];
  const [field, unit] = [indexOf(stem), UNIT_SPELLINGS.get(written) ?? written];
  // A unit comes first, or `time_s` would pass for "times".
  if (field >= 0 && Object.hasOwn(fields[field].units ?? {}, unit)) return { field, unit };
  if (indexOf(text) >= 0) return { field: indexOf(text) };
  return field >= 0 && "([/".includes(mark) ? { field, unit } : undefined;
}
