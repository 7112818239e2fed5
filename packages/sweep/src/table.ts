import { extname } from "node:path";
import { checkWith, InputError, parseWith, readText } from "@vspin/base";
import { csvCell } from "@vspin/simulator";
import { z } from "zod";
import { parametersAmong, TEXT_COLUMNS } from "./columns.ts";
import { readRecords } from "./records.ts";
import type { Cell, Row, SweepTable } from "./types.ts";

const FORMAT_VERSION = 1;
const TAG = /^v\d+-(\d+)-(\d+)-[0-9a-f]{12}$/;

/** What every row of a sweep carries: the table's format, the runs, the first seed, and 12 digits of a hash. */
export function sweepTag(runs: number, firstSeed: number, digest: string): string {
  return `v${FORMAT_VERSION}-${runs}-${firstSeed}-${digest}`;
}

export function readTag(row: Row): { runs: number; firstSeed: number } {
  const [, runs, firstSeed] = (TAG.exec(String(row.sweep)) ?? []).map(Number);
  return { runs, firstSeed };
}

/** A row is always one line. */
export interface TableFormat {
  header(columns: string[]): string;
  line(columns: string[], row: Row): string;
}

const CSV: TableFormat = {
  // Spreadsheets read UTF-8 only after a byte-order mark; plain ASCII goes without, for simpler readers.
  header: (columns) =>
    `${/\P{ASCII}/u.test(columns.join()) ? "\ufeff" : ""}${columns.map(csvCell).join(",")}\n`,
  line: (columns, row) =>
    `${columns.map((name) => (typeof row[name] === "string" ? csvCell(row[name]) : String(row[name] ?? ""))).join(",")}\n`,
};

const JSON_LINES: TableFormat = {
  header: () => "",
  line: (columns, row) => `${JSON.stringify(rowOf(columns, row))}\n`,
};

export function formatOf(path: string): TableFormat {
  const extension = extname(path).toLowerCase();
  if (extension === ".csv") return CSV;
  if (extension === ".jsonl" || extension === ".ndjson") return JSON_LINES;
  throw new InputError(path, "a sweep's table is CSV or JSON lines. End its name in .csv or .jsonl.");
}

/** Exactly the given columns, in their order, with text on one line. */
export function rowOf(columns: string[], cells: Partial<Row>): Row {
  const tidy = (cell: Cell) =>
    typeof cell === "string" ? cell.replace(/\s*[\r\n]\s*/g, " ").trim() || null : cell;
  return Object.fromEntries(
    columns.map((name) => [name, Object.hasOwn(cells, name) ? tidy(cells[name] ?? null) : null]),
  );
}

export function tableOf(columns: string[], rows: Iterable<Row>): SweepTable {
  const sorted = [...rows].sort((a, b) => Number(a.run) - Number(b.run));
  return { columns, parameters: parametersAmong(columns), rows: sorted };
}

const rowSchema = z.object({
  run: z.int().positive(),
  seed: z.uint32(),
  status: z.enum(["ok", "failed"]),
  inputs: z.string(),
  sweep: z.string().regex(TAG, "this is not the tag that vspin wrote. Restore it, or remove the row."),
});

/** Reads a sweep's table. A last line that was cut off, as by a power failure, is left out. */
export function readTable(path: string): SweepTable {
  const format = formatOf(path);
  const text = withoutTornLine(readText(path));
  const { columns, records } = format === CSV ? csvRecords(path, text) : jsonRecords(path, text);
  for (const { row, line } of records) {
    const version = Number(/^v(\d+)-/.exec(String(row.sweep))?.[1]);
    if (version > FORMAT_VERSION) {
      throw new InputError(
        path,
        `this table is from a newer vspin: its format is ${version}. Upgrade vspin.`,
      );
    }
    if (columns[0] !== "run" || !columns.includes("sweep")) throw notATable(path);
    checkWith(rowSchema, row, `${path}: line ${line}`);
  }
  if (columns.length > 0 && !columns.includes("sweep")) throw notATable(path);
  return tableOf(
    columns,
    records.map(({ row }) => row),
  );
}

function notATable(path: string): InputError {
  return new InputError(
    path,
    "this is not a table of vspin sweep, and is left as it is. Choose another name.",
  );
}

/** Only a table that has whole lines can have a torn one: any other file is kept whole, to be refused. */
function withoutTornLine(text: string): string {
  const start = Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1;
  const last = text.slice(start).trim();
  const isWhole = last.startsWith("{")
    ? /-[0-9a-f]{12}"}$/.test(last)
    : /v\d+-\d+-\d+-[0-9a-f]{12}\W*$/.test(last);
  return isWhole || (start === 0 && !last.startsWith('{"run":')) ? text : text.slice(0, start);
}

function csvRecords(path: string, text: string) {
  const unguarded = (cell: string) => cell.replace(/^'(?=\s*[=+\-@])/, "");
  const table = readRecords({ path, text }, (name) => TEXT_COLUMNS.includes(name));
  const columns = table.columns.map(unguarded);
  const read = (name: string, line: number, cell = ""): Cell => {
    if (cell === "") return null;
    return TEXT_COLUMNS.includes(name) || cell.startsWith("'") ? unguarded(cell) : table.valueIn(cell, line);
  };
  const records = table.rows.map(({ cells, number: line }) => ({
    row: Object.fromEntries(columns.map((name, index) => [name, read(name, line, cells[index])])),
    line,
  }));
  return { columns, records };
}

const cellsSchema = z.record(z.string(), z.union([z.number(), z.string(), z.boolean(), z.null()]));

function jsonRecords(path: string, text: string) {
  const records = text.split(/\r\n?|\n/).flatMap((json, index) => {
    const place = `${path}: line ${index + 1}`;
    return json.trim() === ""
      ? []
      : [{ row: parseWith(cellsSchema, parseLine(json, place), place), line: index + 1 }];
  });
  const columns = new Set<string>();
  for (const { row } of records) for (const name of Object.keys(row)) columns.add(name);
  return { columns: [...columns], records };
}

function parseLine(json: string, place: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    throw new InputError(
      place,
      "this is not a row of a sweep's table. Remove the line, or choose another file.",
    );
  }
}
