import { countOf, formatCount, listed, sum, type Warning } from "@vspin/base";
import { table } from "../terminal/table.ts";

const MOST_LISTED = 8;

export interface TableSize {
  x: number;
  y: number;
  before: number;
  after: number;
  /** Distinct routes: no table can be shorter. */
  routes: number;
}

export function compressionLines(sizes: TableSize[], capacity: number): string[] {
  const row = (when: "before" | "after") => {
    const lengths = sizes.map((size) => size[when]);
    return [
      when,
      formatCount(sum(lengths)),
      formatCount(lengths.reduce((most, length) => Math.max(most, length), 0)),
      `${formatCount(lengths.filter((length) => length <= capacity).length)} of ${formatCount(sizes.length)}`,
    ];
  };
  const header = [countOf(sizes.length, "table"), "entries", "longest", `fit ${formatCount(capacity)}`];
  return table([header, row("before"), row("after")], "lrrr");
}

export function tooLongWarnings(sizes: TableSize[], capacity: number): Warning[] {
  const long = sizes.filter(({ after }) => after > capacity).sort((a, b) => b.after - a.after);
  if (long.length === 0) return [];
  const lengths = long.map(({ x, y, after }) => `chip (${x},${y}) has ${formatCount(after)}`);
  const cure = long.some(({ routes }) => routes > capacity)
    ? "There are more distinct routes than entries, so no compression can help: spread the network over more chips."
    : "Raise --effort, or spread the network over more chips.";
  const message =
    `${countOf(long.length, "table is", "tables are")} still too long for ${formatCount(capacity)} entries: ` +
    `${listed(lengths, MOST_LISTED)}. ${cure}`;
  return [{ code: "routing_table_too_long", message }];
}
