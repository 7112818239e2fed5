import { existsSync } from "node:fs";
import { InputError } from "@vspin/base";
import { lockTable } from "./lock.ts";
import { formatOf, readTable, readTag, tableOf } from "./table.ts";
import { writeTable } from "./table-file.ts";
import type { Row, SweepResult } from "./types.ts";
import { resultOf } from "./verdict.ts";

/** Joins the tables of one sweep's shards, with what `out` already holds. A run that was made twice counts once. */
export function mergeTables(paths: string[], out: string): SweepResult {
  formatOf(out);
  const unlock = lockTable(out);
  try {
    const tables = [...paths, ...(existsSync(out) ? [out] : [])].map((path) => ({
      path,
      ...readTable(path),
    }));
    const first = tables.find(({ rows }) => rows.length > 0);
    if (first === undefined)
      throw new InputError(paths[0], "these tables have no rows. Run the shards first.");
    const merged = new Map<unknown, Row>();
    for (const { path, rows, columns } of tables) {
      for (const row of rows) {
        if (row.sweep !== first.rows[0].sweep || columns.join() !== first.columns.join()) {
          const cure = "Merge only shards that were run with the same network, flags and seeds.";
          throw new InputError(path, `this table is from a different sweep than ${first.path}. ${cure}`);
        }
        if (merged.get(row.run)?.status !== "ok") merged.set(row.run, row);
      }
    }
    const table = tableOf(first.columns, merged.values());
    writeTable(out, table);
    const { runs } = readTag(first.rows[0]);
    const missing = runs - merged.size;
    const message = `${missing} of ${runs} runs are in none of these tables. Finish every shard, and merge again.`;
    return resultOf(table, 0, missing, missing > 0 ? [{ code: "runs_missing", message }] : []);
  } finally {
    unlock();
  }
}
