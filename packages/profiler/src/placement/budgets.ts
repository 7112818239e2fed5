import { LONGEST_ROW_WORDS, type Mapping, ROW_HEADER_WORDS } from "@vspin/mapper";
import type { ChipUsage, Fullest, PlacementProfile } from "./types.ts";

/** By chip index. */
export function chipUsage({ machine, cores, tables, uncompressedEntries }: Mapping): ChipUsage[] {
  const usage = machine.chips.map(({ x, y }, chip) => ({
    x,
    y,
    cores: 0,
    sdram_bytes: 0,
    routing_entries: tables[chip].length,
    uncompressed_routing_entries: uncompressedEntries[chip],
  }));
  for (const { chip, sdramBytes } of cores) {
    usage[chip].cores++;
    usage[chip].sdram_bytes += sdramBytes;
  }
  return usage;
}

export function fullestBudgets(mapping: Mapping, usage: ChipUsage[]): PlacementProfile["budgets"] {
  const { machine, network } = mapping;
  const onChips = (used: "sdram_bytes" | "routing_entries", limit: "sdramBytes" | "routingEntries") =>
    fullest(
      machine.chips.map((chip, i) => ({
        used: usage[i][used],
        limit: chip[limit],
        where: `chip (${chip.x}, ${chip.y})`,
      })),
    );
  return {
    dtcm_bytes: fullest(
      mapping.cores.map(({ dtcmBytes, kind, population }) => ({
        used: dtcmBytes,
        limit: machine.dtcmBytes,
        where: `a ${kind} core of ${network.populations[population].label}`,
      })),
    ),
    sdram_bytes: onChips("sdram_bytes", "sdramBytes"),
    routing_entries: onChips("routing_entries", "routingEntries"),
    row_words: fullest(
      mapping.projections.map(({ directRowWords, delayedRowWords }, index) => ({
        used: Math.max(directRowWords, delayedRowWords) - ROW_HEADER_WORDS,
        limit: LONGEST_ROW_WORDS,
        where: `projection ${network.projections[index].label}`,
      })),
    ),
  };
}

function fullest(candidates: Fullest[]): Fullest | null {
  const share = (candidate: Fullest | null) => (candidate ? candidate.used / candidate.limit : 0);
  return candidates.reduce<Fullest | null>((best, next) => (share(next) > share(best) ? next : best), null);
}
