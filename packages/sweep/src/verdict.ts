import type { Warning } from "@vspin/base";
import type { SweepResult, SweepTable } from "./types.ts";

/** A table with its counts, and warnings of the runs that failed or had warnings of their own. */
export function resultOf(table: SweepTable, made: number, missing: number, earlier: Warning[]): SweepResult {
  const { rows } = table;
  const warnings = [...earlier];
  const failed = rows.filter(({ status }) => status === "failed");
  if (failed.length > 0) {
    const [{ run, error }] = failed;
    const message = `${failed.length} of ${rows.length} runs failed; --retry-failed tries them again. Run ${run}: ${error}`;
    warnings.push({ code: "runs_failed", message });
  }
  const counts = new Map<string, number>();
  for (const row of rows) {
    for (const code of String(row.warnings ?? "").match(/\S+/g) ?? [])
      counts.set(code, (counts.get(code) ?? 0) + 1);
  }
  if (counts.size > 0) {
    const list = [...counts].map(([code, count]) => `${code} in ${count}`).join(", ");
    const message = `Runs had warnings: ${list}. The table says which; vspin run shows a warning in full.`;
    warnings.push({ code: "runs_warned", message });
  }
  return { table, made, missing, failed: failed.length, warnings };
}
