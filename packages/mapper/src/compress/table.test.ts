import type { RoutingEntry } from "@vspin/machine";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compressTable } from "./table.ts";

const BITS = 7;

/** Puts a 7-bit pattern in the top and bottom of a word, so that the sign bit is in play. */
const spreadOut = (bits: number) => (((bits >> 4) << 29) | (bits & 15)) >>> 0;
const ALL_KEYS = Array.from({ length: 2 ** BITS }, (_, bits) => spreadOut(bits));
const entry = (key: number, mask: number, route: number): RoutingEntry => ({
  key,
  mask,
  links: route & 1,
  cores: [route >> 1],
});

function routeOf(table: RoutingEntry[], packet: number): string | undefined {
  const match = table.find(({ key, mask }) => (packet & mask) >>> 0 === key);
  return match && `${match.links} ${match.cores}`;
}

function misrouted(table: RoutingEntry[], short: RoutingEntry[], keys: number[]): number[] {
  return keys.filter((key) => ![undefined, routeOf(short, key)].includes(routeOf(table, key)));
}

test("every key keeps its route, whatever overlaps, at any effort", () => {
  const pattern = fc.noBias(fc.nat(2 ** BITS - 1));
  const anyEntry = fc.tuple(pattern, pattern, pattern, pattern, fc.nat(5)).map(([key, a, b, c, route]) => {
    const mask = ~spreadOut(a & b & c) >>> 0;
    // One in eight keeps key bits outside its mask, and so may match nothing.
    return entry(c % 8 === 0 ? spreadOut(key) : (spreadOut(key) & mask) >>> 0, mask, route);
  });
  const tables = fc.array(anyEntry, { maxLength: 80, size: "max" });
  const property = fc.property(tables, fc.constantFrom(0, 0.1), (table, effort) => {
    const short = compressTable(table, { effort });
    expect(misrouted(table, short, ALL_KEYS)).toEqual([]);
    expect(short.length).toBeLessThanOrEqual(table.length);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("a key that passes straight through is not captured by its neighbours' entry", () => {
  const table = [0, 0, 1, 0].map((route, key) => entry(key, 0xffffffff, route));
  expect(compressTable(table)).toEqual([entry(2, 0xffffffff, 1), entry(0, 0xfffffffc, 0)]);
});

test("the search beats the greedy pass, and gives the same table every time", () => {
  const routes = fc.sample(fc.noBias(fc.nat(40)), { seed: 1, numRuns: 256 });
  const table = routes.map((route, key) => entry(key, 0xffffffff, route));
  const [greedy, searched] = [0, 1].map((effort) => compressTable(table, { effort }));
  expect(searched.length).toBeLessThan(greedy.length);
  expect(compressTable(table)).toEqual(searched);
});

test("a long table of runs shrinks to a few entries", () => {
  const table = Array.from({ length: 8192 }, (_, i) => entry(i << 8, 0xffffff00, (i >> 9) % 3));
  const short = compressTable(table, { effort: 0.1 });
  expect(short.length).toBeLessThanOrEqual(11);
  const keys = table.filter((_, i) => i % 64 === 0 || i % 64 === 63).map(({ key }) => key + 255);
  expect(misrouted(table, short, keys)).toEqual([]);
});

test("a table too tangled to take apart is left as it is", () => {
  const table = Array.from({ length: 16 }, (_, i) => entry((3 << (2 * i)) >>> 0, (3 << (2 * i)) >>> 0, i));
  expect(compressTable(table)).toEqual(table);
});
