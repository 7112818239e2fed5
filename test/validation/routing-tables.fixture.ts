import { readFileSync } from "node:fs";
import { readTables } from "@vspin/mapper";
import { referencePath } from "./reference.ts";

export type Entries = ReturnType<typeof readTables>[number]["entries"];

export function referenceTables(file: string) {
  return readTables(referencePath("mapping", "tables", file));
}

/** The 144 tables of one benchmark of Mundy et al. 2016, with the sizes that other methods reach. */
export function benchmarkTables(name: "gaussian" | "centroid") {
  const [header, ...rows] = readFileSync(referencePath("mapping", "tables", "benchmark_sizes.csv"), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return referenceTables(`${name}_12_12_xyp.bin.gz`).map(({ x, y, entries }) => {
    const row = rows.find((fields) => fields.slice(0, 3).join() === `${name},${x},${y}`) ?? [];
    const size = (method: string) => Number(row[header.indexOf(method)]);
    return {
      entries,
      original: size("original"),
      pacman: size("pacman_pair"),
      espresso: size("espresso_ordered"),
    };
  });
}

/** The entries of a table without overlaps that have a key which the compressed table routes otherwise. */
export function misrouted(original: Entries, compressed: Entries): Entries {
  const keys = Int32Array.from(compressed, ({ key }) => key);
  const masks = Int32Array.from(compressed, ({ mask }) => mask);
  const keeps = (key: number, mask: number, route: string): boolean => {
    let index = 0;
    while (index < keys.length && ((keys[index] ^ key) & masks[index] & mask) !== 0) index++;
    if (index === keys.length) return false;
    // Where the first entry to meet these keys holds only some of them, each half is followed by itself.
    const undecided = masks[index] & ~mask;
    const bit = undecided & -undecided;
    if (bit !== 0) return keeps(key, mask | bit, route) && keeps(key | bit, mask | bit, route);
    return routeOf(compressed[index]) === route;
  };
  return original.filter((entry) => !keeps(entry.key, entry.mask, routeOf(entry)));
}

function routeOf({ links, cores }: Entries[number]): string {
  return `${links} ${cores}`;
}
