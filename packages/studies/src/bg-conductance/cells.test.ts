import { expect, test } from "vitest";
import { judgeLoneCell, LONE_CELLS } from "./lone-cells.ts";
import { firstChoice } from "./selection.ts";
import { lone } from "./trials.ts";

test.each(LONE_CELLS)("a lone $cell at $current fires as an independent float64 model does", async (cell) => {
  const claims = judgeLoneCell(cell, await lone({ ...cell, seed: 1 }));
  expect(claims.filter(({ passed }) => !passed)).toEqual([]);
});

test("the first channel whose output falls silent is the choice, and two silent ones are none", () => {
  expect(
    firstChoice([
      [0, 50, 120, 1],
      [0, 6, 11, 90],
    ]),
  ).toEqual({ channel: 2, atMs: 750 });
  expect(firstChoice([[50], [5]])).toBeUndefined();
});
