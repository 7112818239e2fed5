import { InputError } from "@vspin/base";
import type { RoutingEntry } from "@vspin/machine";
import { entryOf } from "./route-word.ts";

const COLUMNS = ["key", "mask", "route"];
const NUMBER = /^(0x[\da-f]{1,80}|[\da-f]{1,80})$/i;
const FORM = "Write key,mask,route, as in 0x1000,0xFFFFFF00,0x41.";

interface Row {
  fields: string[];
  place: string;
}

/** One chip's table as lines of key, mask and route, perhaps below a title and a header. */
export function parseCsvTable(text: string, path: string): RoutingEntry[] {
  const lines = text
    .split("\n")
    .map((line, index) => ({ fields: fieldsOf(line), place: `${path}: line ${index + 1}` }))
    .filter(({ fields }) => fields.length > 0);
  const start = lines.findIndex(isMeantAsEntry);
  if (start < 0) throw new InputError(path, `there is no routing entry. ${FORM}`);
  const header = lines.slice(0, start).findLast(({ fields }) => fields.some((name) => /^mask$/i.test(name)));
  const columns = header ? columnsOf(header) : [0, 1, 2];
  const rows = lines.slice(start).map(({ fields, place }): Row => {
    const wanted = columns.map((column) => fields[column] ?? "");
    if (
      fields.length !== (header?.fields.length ?? COLUMNS.length) ||
      !wanted.every((field) => NUMBER.test(field))
    ) {
      throw new InputError(place, `this is not a routing entry. ${FORM}`);
    }
    return { fields: wanted, place };
  });
  const prefix = barePrefix(rows);
  return rows.map(({ fields, place }) => {
    const [key, mask, route] = fields.map((field) => BigInt(/^0x/i.test(field) ? field : prefix + field));
    if ((key | mask) >> 32n)
      throw new InputError(place, "a key or mask has at most 32 bits. Check this one.");
    return entryOf(Number(key), Number(mask), route);
  });
}

/** No field holds a separator or a decimal mark, so quotes need no parser and any separator will do. */
function fieldsOf(line: string): string[] {
  return line.split("#", 1)[0].match(/[^\s,;|"']+/g) ?? [];
}

/** A mistyped first entry must not pass for a title. */
function isMeantAsEntry({ fields }: Row): boolean {
  const numbers = fields.filter((field) => NUMBER.test(field));
  return (
    numbers.some((field) => /^0x|^\w{8}/i.test(field)) ||
    (numbers.length > 1 && 2 * numbers.length > fields.length)
  );
}

function columnsOf({ fields, place }: Row): number[] {
  const names = fields.map((name) => name.toLowerCase().replace("spinnaker_", ""));
  const missing = COLUMNS.find((name) => !names.includes(name));
  if (missing)
    throw new InputError(place, `the header has no column "${missing}". Name key, mask and route.`);
  return COLUMNS.map((name) => names.indexOf(name));
}

/** Numbers without 0x are hexadecimal if some have letters, and decimal if some masks are too long not to be. */
function barePrefix(rows: Row[]): string {
  const isBare = (field: string) => !/^0x/i.test(field);
  const telling = rows.find(({ fields }) => fields.some((field) => isBare(field) && !/^0*\d$/.test(field)));
  if (!telling) return "";
  if (rows.some(({ fields }) => fields.some((field) => isBare(field) && /[a-f]/i.test(field)))) return "0x";
  if (rows.some(({ fields }) => /^[1-9]\d{8,}$/.test(fields[1]))) return "";
  throw new InputError(telling.place, "these numbers could be decimal or hexadecimal. Write them with 0x.");
}
