import { countOf, formatCount, significant } from "@vspin/base";
import type { Block, Note, Table } from "./types.ts";

const MOST_ROWS = 200;

export function note(text: string): Note {
  return { kind: "note", text };
}

/** A table, cut where it is long. `whole` names the place that has every row. */
export function table(content: Omit<Table, "kind">, whole = "--json"): Block[] {
  const { rows } = content;
  if (rows.length === 0) return [];
  const shown: Table = { kind: "table", ...content, rows: rows.slice(0, MOST_ROWS) };
  if (rows.length <= MOST_ROWS) return [shown];
  const counts = `${formatCount(MOST_ROWS)} of ${countOf(rows.length, "row")}`;
  return [shown, note(`These are the first ${counts}; ${whole} has them all.`)];
}

/** Of a chip or core, never broken across lines. */
export function coordinates(...parts: (number | undefined)[]): string {
  return `(${parts.filter((part) => part !== undefined).join(",\u00a0")})`;
}

/** As many digits as a plot can show. */
export function plotted(value: number, digits = 5): number {
  return significant(value, digits);
}

/** Splits a budget so that small needs are met in full, and large ones get equal parts of the rest. */
export function fairShares(needs: number[], budget: number): number[] {
  const shares = needs.map(() => 0);
  const smallestFirst = [...needs.keys()].sort((a, b) => needs[a] - needs[b]);
  let left = budget;
  for (const [rank, index] of smallestFirst.entries()) {
    shares[index] = Math.min(needs[index], Math.floor(left / (needs.length - rank)));
    left -= shares[index];
  }
  return shares;
}
