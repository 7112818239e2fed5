import { closeSync, fstatSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { gunzipSync } from "node:zlib";
import { InputError, openToRead, parseJson, parseWith, textDecoder } from "@vspin/base";
import { type ChipTable, entryOf, routeWord } from "./route-word.ts";
import { parseCsvTable } from "./table-csv.ts";

const MOST_BYTES = 2 ** 28;
const TOO_LARGE = "the tables take over 256 MiB. Split them by chip.";
const GZIP_MAGIC = "1f8b";

/** Reads PACMAN's JSON, a CSV table, the toolchain's report or the binary tables of Mundy et al. 2016, each gzipped or not. */
export function readTables(path: string): ChipTable[] {
  const bytes = unzipped(readBytes(path), path);
  if (/\.bin(\.gz)?$/i.test(path)) return parseBinaryTables(bytes, path);
  const text = textDecoder(path)(bytes, true);
  if (/\.json(\.gz)?$/i.test(path) || /^\s*[[{]/.test(text)) return parseJsonTables(text, path);
  // The toolchain names each chip's report after it.
  const [, x = 0, y = 0] = /routing_table_(\d{1,3})_(\d{1,3})\.rpt(\.gz)?$/i.exec(path) ?? [];
  return [{ x: Number(x), y: Number(y), entries: parseCsvTable(text, path) }];
}

/** PACMAN's JSON layout, an entry to a line. None is defaultable, since an entry below it might catch its keys. */
export function formatTables(tables: ChipTable[]): string {
  const chips = tables.map(({ x, y, entries }) => {
    const lines = entries.map(
      (entry) =>
        `\n  {"key": ${entry.key}, "mask": ${entry.mask}, "defaultable": false, "spinnaker_route": ${routeWord(entry)}}`,
    );
    return `\n {"x": ${x}, "y": ${y}, "entries": [${lines.join(",")}]}`;
  });
  return `[${chips.join(",")}\n]\n`;
}

function readBytes(path: string): Buffer {
  const file = openToRead(path);
  try {
    const stats = fstatSync(file);
    if (stats.size > MOST_BYTES) throw new InputError(path, TOO_LARGE);
    if (stats.isCharacterDevice()) throw new InputError(path, "this is a device. Name a file of tables.");
    return readFileSync(file);
  } finally {
    closeSync(file);
  }
}

function unzipped(bytes: Buffer, path: string): Buffer {
  // A binary file may begin with chip (31, 139).
  if (bytes.toString("hex", 0, 2) !== GZIP_MAGIC || /\.bin$/i.test(path)) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: MOST_BYTES });
  } catch (error) {
    const problem =
      error instanceof RangeError ? TOO_LARGE : "the gzip data is cut off or damaged. Copy it again.";
    throw new InputError(path, problem);
  }
}

function parseJsonTables(text: string, path: string): ChipTable[] {
  const z: typeof import("zod") = createRequire(import.meta.url)("zod");
  const word = z
    .int()
    .min(0)
    .max(2 ** 32 - 1);
  const coordinate = z.int().min(0).max(255);
  const route = z.union([
    z.int().min(0),
    z.string().regex(/^\d{1,80}$/, "expected a route word, as a whole number."),
  ]);
  const entry = z.object({ key: word, mask: word, spinnaker_route: route });
  const schema = z.array(z.object({ x: coordinate, y: coordinate, entries: z.array(entry) }));
  // A route word with many digits would lose some as a number.
  const data = parseJson(
    text.replace(/("spinnaker_route"\s*:\s*)(\d{16,})(\.0+)?(?![\d.e])/gi, '$1"$2"'),
    path,
  );
  return parseWith(schema, data, path).map(({ x, y, entries }) => ({
    x,
    y,
    entries: entries.map(({ key, mask, spinnaker_route }) => entryOf(key, mask, BigInt(spinnaker_route))),
  }));
}

/** Little-endian, table after table: u8 x, u8 y, u16 count, then per entry u32 key, mask, source links and route. */
function parseBinaryTables(bytes: Buffer, path: string): ChipTable[] {
  const [headerBytes, entryBytes] = [4, 16];
  const tables: ChipTable[] = [];
  for (let at = 0; at < bytes.length || tables.length === 0; ) {
    const first = at + headerBytes;
    const count = first <= bytes.length ? bytes.readUInt16LE(at + 2) : 0;
    const end = first + count * entryBytes;
    if (end > bytes.length || tables.length === 2 ** 16) {
      throw new InputError(
        `${path}: table ${tables.length + 1}`,
        "the file is cut off, or holds no tables. Copy it again.",
      );
    }
    const entries = Array.from({ length: count }, (_, index) => {
      const word = (offset: number) => bytes.readUInt32LE(first + index * entryBytes + offset);
      return entryOf(word(0), word(4), BigInt(word(12)));
    });
    tables.push({ x: bytes[at], y: bytes[at + 1], entries });
    at = end;
  }
  return tables;
}
