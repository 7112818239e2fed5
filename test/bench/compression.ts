import { compressTable } from "@vspin/mapper";
import {
  benchmarkTables,
  type Entries,
  misrouted,
  referenceTables,
} from "../validation/routing-tables.fixture.ts";

const CAPACITY = 1023;
const EFFORTS = [0, 1, 5];

function sizeColumns(sizes: number[]) {
  return {
    mean: Number((sizes.reduce((sum, size) => sum + size) / sizes.length).toFixed(1)),
    longest: Math.max(...sizes),
    fit: `${sizes.filter((size) => size <= CAPACITY).length} of ${sizes.length}`,
  };
}

function measure(tables: Entries[], effort: number) {
  const start = performance.now();
  const compressed = tables.map((entries) => compressTable(entries, { capacity: CAPACITY, effort }));
  const ms = (performance.now() - start) / tables.length;
  if (tables.some((entries, index) => misrouted(entries, compressed[index]).length > 0))
    throw new Error("a key lost its route");
  return { ...sizeColumns(compressed.map(({ length }) => length)), "ms per table": Math.round(ms) };
}

/** Sizes and times on the public tables, beside the sizes that PACMAN and Espresso reach. */
export default async function (): Promise<void> {
  const rows: Record<string, object> = {};
  for (const name of ["gaussian", "centroid"] as const) {
    const tables = benchmarkTables(name);
    rows[`${name}, PACMAN pair`] = sizeColumns(tables.map(({ pacman }) => pacman));
    rows[`${name}, ordered Espresso`] = sizeColumns(tables.map(({ espresso }) => espresso));
    for (const effort of EFFORTS)
      rows[`${name}, effort ${effort}`] = measure(
        tables.map(({ entries }) => entries),
        effort,
      );
  }
  for (const file of ["table1.csv.gz", "table2.csv.gz", "many_to_one.json.gz"]) {
    const [longest] = referenceTables(file).sort((a, b) => b.entries.length - a.entries.length);
    for (const effort of EFFORTS) rows[`${file}, effort ${effort}`] = measure([longest.entries], effort);
  }
  console.table(rows);
}
