import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError, readBytes } from "@vspin/base";

// The toolchain's build keeps the texts of log_info and its kin out of a binary, and in a dictionary. The core prints
// a text's number, and then each value after a separator.

interface Entry {
  level: number;
  file: string;
  line: number;
  /** As it stands in the C source. */
  format: string;
}

export type LogDictionary = Map<number, Entry>;

const SEPARATOR = "\x1e";
const LEVELS: Record<number, string> = { 10: "DEBUG", 20: "INFO", 30: "WARN", 40: "ERROR" };
const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "" };
const PIECE = /\\(.)|%%|%\d*(?:\.\d+)?([cdfiksuxRFK])/g;
const QUERY = "SELECT log_id, log_level, file_name, line_num, original FROM log NATURAL JOIN file";

/** A program that prints plain numbers must not have them taken for log lines. */
export function shortensLogs(itcm: Uint8Array): boolean {
  return Buffer.from(itcm).includes(`%u${SEPARATOR}`, 0, "latin1");
}

/** From a copy, since opening a database takes a lock beside it, in a folder that is the toolchain's. */
export function readLogDictionary(path: string): LogDictionary {
  const bytes = readBytes(path);
  const { Database }: typeof import("node-sqlite3-wasm") = createRequire(import.meta.url)(
    "node-sqlite3-wasm",
  );
  const folder = mkdtempSync(join(tmpdir(), "vspin-logs-"));
  let database: InstanceType<typeof Database> | undefined;
  try {
    writeFileSync(join(folder, "copy"), bytes);
    database = new Database(join(folder, "copy"), { readOnly: true });
    return new Map(
      database.all(QUERY).map(({ log_id, log_level, file_name, line_num, original }) => [
        Number(log_id),
        {
          level: Number(log_level),
          file: String(file_name),
          line: Number(line_num),
          format: String(original),
        },
      ]),
    );
  } catch (error) {
    throw new InputError(path, `this is no log dictionary of the toolchain (${(error as Error).message}).`);
  } finally {
    database?.close();
    rmSync(folder, { recursive: true });
  }
}

/** A float comes as one word in hexadecimal, and a double as two, the upper first. */
function floatOf(words: string[]): string {
  const bytes = Buffer.from(words.map((word) => word.padStart(8, "0")).join(""), "hex");
  if (bytes.length === 4) return String(Number(bytes.readFloatBE().toPrecision(8)));
  return bytes.length === 8 ? String(bytes.readDoubleBE()) : words.join(" ");
}

function expandLine(line: string, dictionary: LogDictionary): string {
  const [number, ...values] = line.split(SEPARATOR);
  const entry = /^\d+$/.test(number) ? dictionary.get(Number(number)) : undefined;
  if (!entry) return line;
  let used = 0;
  const text = entry.format
    .replace(/^"(.*)"$/s, "$1")
    .replace(PIECE, (_, escaped?: string, kind?: string) => {
      if (escaped !== undefined) return ESCAPES[escaped] ?? escaped;
      if (kind === undefined) return "%";
      const words = values.slice(used, used + (kind === "F" ? 2 : 1));
      used += kind === "F" ? 2 : 1;
      return kind === "f" || kind === "F" ? floatOf(words) : words[0];
    });
  // Other values than the text has places for: the dictionary is of another build.
  if (used !== values.length) return line;
  return `[${LEVELS[entry.level] ?? entry.level}] (${entry.file}: ${entry.line}): ${text.trimEnd()}`;
}

export function expandLog(iobuf: string, dictionary: LogDictionary): string {
  return iobuf
    .split("\n")
    .map((line) => expandLine(line, dictionary))
    .join("\n");
}
