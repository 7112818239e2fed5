import { compressTable } from "@vspin/mapper";
import { expect, test } from "vitest";
import { benchmarkTables, type Entries, misrouted, referenceTables } from "./routing-tables.fixture.ts";

const CAPACITY = 1023;
/** A tenth of the default keeps 288 tables quick; `npm run bench -- compression` runs the default and more. */
const QUICK_EFFORT = 0.1;

function compressedSize(entries: Entries, effort?: number): number {
  const compressed = compressTable(entries, { capacity: CAPACITY, effort });
  expect(misrouted(entries, compressed)).toEqual([]);
  return compressed.length;
}

test.each(["gaussian", "centroid"] as const)("all 144 %s tables fit, none over 1% above PACMAN's", (name) => {
  const tables = benchmarkTables(name);
  expect(tables).toHaveLength(144);
  for (const { entries, original, pacman } of tables) {
    expect(entries).toHaveLength(original);
    expect(compressedSize(entries, QUICK_EFFORT)).toBeLessThanOrEqual(Math.min(1.01 * pacman, CAPACITY));
  }
});

test.each([
  ["table1.csv.gz", 39_235, 361],
  ["table2.csv.gz", 39_520, 172],
])("%s is at most 1% above PACMAN's range and pair", (file, length, pacman) => {
  const [{ entries }] = referenceTables(file);
  expect(entries).toHaveLength(length);
  expect(compressedSize(entries)).toBeLessThanOrEqual(1.01 * pacman);
});

test("many_to_one is at most 1% above PACMAN's pair, on its one full chip and in all", () => {
  const tables = referenceTables("many_to_one.json.gz");
  const sizes = tables.map(({ entries }) => compressedSize(entries));
  expect(sizes).toHaveLength(576);
  expect(sizes[tables.findIndex(({ x, y }) => x === 1 && y === 1)]).toBeLessThanOrEqual(1.01 * 906);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(1.01 * 2507);
});

test("the check notices an entry that is missing or out of order", () => {
  const [{ entries }] = referenceTables("table2.csv.gz");
  const compressed = compressTable(entries, { effort: 0 });
  expect(misrouted(entries, compressed.slice(1))).not.toEqual([]);
  expect(misrouted(entries, compressed.toReversed())).not.toEqual([]);
});
