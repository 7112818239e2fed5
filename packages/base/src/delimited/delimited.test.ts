import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { splitLines } from "./cells.ts";
import { readDelimited } from "./reader.ts";
import { RowScanner } from "./scan.ts";

function rowsIn(text: string) {
  const rows: [number, ...string[]][] = [];
  readDelimited({ path: "a.csv", text }, (table) =>
    table.rows({ from: 1, separator: ",", hasRemarks: false }, ({ number, cells }) =>
      rows.push([number, ...cells]),
    ),
  );
  return rows;
}

test("a quoted cell may hold separators, quotes and line breaks", () => {
  expect(rowsIn('a,"b,""c""\nd"\n\n# e\nf,g')).toEqual([
    [1, "a", 'b,"c"\nd'],
    [5, "f", "g"],
  ]);
});

test("a stray quote takes no other row with it", () => {
  expect(rowsIn('1,"a\n2,b\n3,"c')).toEqual([
    [1, "1", '"a'],
    [2, "2", "b"],
    [3, "3", '"c'],
  ]);
});

test("a line without quotes is split as the parser would split it", () => {
  const agrees = fc.property(fc.stringMatching(/^[a1., ]{0,12}x$/), (line) => {
    expect(splitLines([line], ",")).toEqual(parse(line, { trim: true }));
  });
  fc.assert(agrees, { seed: 1, numRuns: 500 });
});

test("the quick scan gives the number that JavaScript does, in quotes or not", () => {
  const value = new Float64Array(1);
  const scanner = new RowScanner(",", value);
  scanner.decimalMark = ".";
  const written = fc.stringMatching(/^-?\d{1,20}(\.\d{0,20})?([eE][-+]?\d{1,2})?$/);
  const agrees = fc.property(
    written,
    fc.constantFrom("", '"'),
    (text, quote) => scanner.scan(quote + text + quote) && Object.is(value[0], Number(text)),
  );
  fc.assert(agrees, { seed: 1, numRuns: 5000 });
});
