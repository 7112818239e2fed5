import { InputError } from "@vspin/base";
import { parametersAmong } from "./columns.ts";
import { describePoint, type Plan } from "./plan.ts";
import { cellValue } from "./records.ts";
import { rowOf } from "./table.ts";
import type { Row, SweepTable } from "./types.ts";

/**
 * An earlier table's rows by their number in this plan. The plan may have more points or seeds than the table,
 * but a row that it would not have made itself belongs to a different sweep.
 */
export function adoptRows(plan: Plan, earlier: SweepTable, path: string): Map<number, Row> {
  const refuse = (reason: string) =>
    new InputError(
      path,
      `this table is from a different sweep: ${reason}. Choose another --out, or remove it.`,
    );
  const parameters = parametersAmong(plan.columns);
  // Through text, because CSV cannot tell 10 from "10".
  const keyOf = (row: Row) => JSON.stringify(parameters.map((name) => cellValue(String(row[name] ?? ""))));
  const indexOf = new Map(plan.points.map(({ cells }, index) => [keyOf(cells), index]));
  const rows = new Map<number, Row>();
  if (earlier.rows.length > 0 && earlier.parameters.toSorted().join() !== parameters.toSorted().join()) {
    throw refuse(`it varies ${earlier.parameters.join(", ") || "only the seed"}`);
  }
  for (const row of earlier.rows) {
    const index = indexOf.get(keyOf(row));
    const offset = Number(row.seed) - plan.firstSeed;
    if (index === undefined) throw refuse(`it has the point ${describePoint(rowOf(parameters, row))}`);
    if (offset < 0 || offset >= plan.seeds) throw refuse(`it has the seed ${row.seed}`);
    const { cells, inputs } = plan.points[index];
    // A point that failed and has been mended since is simply missing.
    if (row.inputs !== inputs && row.status === "failed") continue;
    if (row.inputs !== inputs) throw refuse("the network, an option or the release of vspin has changed");
    const run = index * plan.seeds + offset + 1;
    rows.set(run, rowOf(plan.columns, { ...row, ...cells, run, sweep: plan.tag }));
  }
  const foreign = earlier.columns.find((name) => !plan.columns.includes(name));
  if (foreign !== undefined && rows.size > 0) throw refuse(`it has the column "${foreign}"`);
  return rows;
}
