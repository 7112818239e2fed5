import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../../test/scratch.ts";
import { formatTables, readTables } from "./table-file.ts";

const { folder } = scratchFolder();

const sample = (name: string) => readFileSync(new URL(`samples/${name}`, import.meta.url), "utf8");
const CSV = sample("table.csv");
const JSON_TEXT = sample("tables.json");

function read(name: string, content: string | Buffer) {
  writeFileSync(join(folder, name), content);
  return readTables(join(folder, name));
}

test("a route word is links and then cores", () => {
  const [{ entries }] = read("t.csv", CSV);
  expect(entries[0]).toEqual({ key: 0, mask: 0xffffff00, links: 1, cores: [0] });
  expect(entries[4]).toEqual({ key: 2 ** 31, mask: 0xffff0000, links: 0, cores: [17] });
});

test.each([
  ["no header", CSV.replace(/.*\n/, "")],
  ["gzip", gzipSync(CSV)],
  ["UTF-16 and CR LF", Buffer.from(`\ufeff${CSV.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["a title, comments and blank rows", `2024 tables, chip one\n\n${CSV.replaceAll("\n", " # note\n,,\n")}`],
  ["semicolons and quotes", CSV.replace(/\w+/g, '"$&"').replaceAll(",", ";")],
  ["tabs and capitals", CSV.toUpperCase().replaceAll(",", "\t")],
  ["another order", CSV.replace(/^(.*),(.*),(.*)$/gm, "$3,$1,$2")],
  ["bare hexadecimal", CSV.replaceAll("0x", "")],
  [
    "a column of text with commas in front",
    CSV.replace(/^key/, "cores,key").replace(/^0x/gm, "pop 3, [1, 2],0x"),
  ],
  [
    "the layout of an old toolchain's report",
    `router contains 5 entries \n \n  Index   Key(hex)    Mask(hex)    Route(hex)    Src. Core -> [Cores][Links]\n-------\n${CSV.replace(/.*\n/, "").replace(/^(.*),(.*),(.*)$/gm, "  7  $1  $2  $3  (0, 0, 1)  [1, 2] [0]")}\n2 Defaultable entries`,
  ],
  ["decimal", CSV.replace(/0x\w+/g, (hex) => String(Number(hex)))],
])("a CSV table reads the same with %s", (_, content) => {
  expect(read("variant.csv", content)).toEqual(read("t.csv", CSV));
});

test("PACMAN's JSON keeps every bit of a wide route, in and out", () => {
  const tables = read("t.json.gz", gzipSync(JSON_TEXT));
  expect(tables[0].entries[2]).toMatchObject({ links: 1, cores: [94] });
  expect(formatTables(tables)).toBe(JSON_TEXT.replace("true", "false"));
});

test("the binary form skips the source word", () => {
  const bytes = Buffer.from("0304" + "0100" + "00080000" + "00f8ffff" + "08000000" + "82000000", "hex");
  expect(read("t.bin", bytes)).toEqual([
    { x: 3, y: 4, entries: [{ key: 0x800, mask: 0xfffff800, links: 2, cores: [1] }] },
  ]);
  expect(() => read("t.bin", bytes.subarray(0, -1))).toThrow(/table 1: the file is cut off/);
});

test.each([
  ["t.csv", "", /no routing entry/],
  ["t.csv", `${CSV}0x1,0xFF`, /line 7: this is not a routing entry/],
  ["t.csv", `Ox10,0xFF,0x1\n${CSV.replace(/.*\n/, "")}`, /line 1: this is not a routing entry/],
  ["t.csv", "0x100000000,0xFF,0x1", /at most 32 bits/],
  ["t.csv", `${CSV}${CSV}`, /line 7: a second table/],
  ["t.rpt", `Router contains 9 entries\n${CSV}`, /announces 9 entries but has 5/],
  ["t.csv", "10,30,1", /decimal or hexadecimal/],
  ["t.csv", "key,mask,links\n0x1,0x1,0x1", /no column "route"/],
  ["t.csv.gz", gzipSync(CSV).subarray(0, 30), /cut off or damaged/],
  ["t.json", JSON_TEXT.slice(0, 100), /cut off/],
  ["t.json", JSON_TEXT.replace('"mask"', '"musk"'), /\[0\]\.entries\[0\]\.mask: this is missing/],
])("a wrong %s is refused (%#)", (name, content, message) => {
  expect(() => read(name, content)).toThrow(message);
});
