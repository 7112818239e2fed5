import { countOf, FitError, formatCount } from "@vspin/base";
import type { Chip, RoutingEntry } from "@vspin/machine";
import { compressTable } from "../compress/index.ts";
import type { Table } from "./tables.ts";

/** A table that stays too long, which another placement may avoid. */
export class TableOverflow extends FitError {}

/**
 * Leaves a table alone unless it overflows; then compresses it or, failing that, relies on default routing.
 * `blame` says whose entries it holds.
 */
export function fitTable({ entries, defaultable }: Table, chip: Chip, blame: () => string): RoutingEntry[] {
  if (entries.length <= chip.routingEntries) return entries;
  const compressed = compressTable(entries, { capacity: chip.routingEntries });
  if (compressed.length <= chip.routingEntries) return compressed;
  const needed = entries.filter((entry) => !defaultable.has(entry));
  if (needed.length <= chip.routingEntries) return needed;
  throw new TableOverflow(
    `Chip (${chip.x}, ${chip.y}) needs ${countOf(Math.min(compressed.length, needed.length), "route")} even after ` +
      `compression, and its table holds ${formatCount(chip.routingEntries)}. ${blame()} Merge small populations, ` +
      "put more neurons on a core, or try the other placer.",
  );
}
