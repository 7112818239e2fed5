import { appendFileSync, statSync, truncateSync } from "node:fs";
import { explained, openSafely } from "@vspin/base";
import { formatOf } from "./table.ts";
import type { Row, SweepTable } from "./types.ts";

const ROWS_PER_WRITE = 4096;

/** Replaces the file whole or not at all. */
export function writeTable(path: string, { columns, rows }: SweepTable): void {
  const format = formatOf(path);
  const file = openSafely(path);
  file.write(format.header(columns));
  for (let first = 0; first < rows.length; first += ROWS_PER_WRITE) {
    const lines = rows.slice(first, first + ROWS_PER_WRITE).map((row) => format.line(columns, row));
    file.write(lines.join(""));
  }
  file.commit();
}

/** Adds a row as soon as its run ends, so that a sweep that is killed loses only the runs under way. */
export function appendRow(path: string, columns: string[], row: Row): void {
  try {
    appendWhole(path, formatOf(path).line(columns, row));
  } catch (error) {
    throw explained(error, path, "write");
  }
}

/** Takes back the part that a full disk let through, which the next row would otherwise be joined to. */
function appendWhole(path: string, line: string): void {
  const { size } = statSync(path);
  try {
    appendFileSync(path, line);
  } catch (error) {
    if (statSync(path).size > size) truncateSync(path, size);
    throw error;
  }
}
