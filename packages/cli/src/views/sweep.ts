import { countOf, formatCount, formatNumber } from "@vspin/base";
import type { Cell, SweepResult, SweepTable } from "@vspin/sweep";
import { table } from "../terminal/table.ts";
import { plain } from "../terminal/text.ts";

const MOST_ROWS = 12;
const MOST_FIGURES = 5;

/** The JSON of `vspin sweep`. */
export function sweepDocument({ table, made, missing, failed, warnings }: SweepResult, path: string) {
  return { table: path, runs: table.rows.length, made, failed, missing, ...table, warnings };
}

export function sweepSummary({ table, made, missing, failed }: SweepResult, path: string): string[] {
  const counts = [
    `${plain(path)} has ${countOf(table.rows.length, "run")}`,
    ...(made > 0 ? [`${formatCount(made)} made now`] : []),
    ...(failed > 0 ? [`${formatCount(failed)} failed`] : []),
    missing > 0 ? `${formatCount(missing)} still to make` : "none is missing",
  ];
  return [...preview(table), `${counts.join(", ")}.`];
}

function preview({ columns, parameters, rows }: SweepTable): string[] {
  if (rows.length === 0) return [];
  const named = ["run", ...parameters, "seed", "status"];
  const figures = columns.filter((name) => /^(rate_hz|mean_weight)\./.test(name)).slice(0, MOST_FIGURES);
  const figure = (cell: Cell) => (typeof cell === "number" ? formatNumber(cell) : "");
  const cells = rows
    .slice(0, MOST_ROWS)
    .map((row) => [
      ...named.map((name) => String(row[name] ?? "")),
      ...figures.map((name) => figure(row[name])),
    ]);
  const lines = table([[...named, ...figures], ...cells], "r".repeat(named.length + figures.length));
  return [...lines, ...(rows.length > MOST_ROWS ? ["..."] : []), ""];
}
