import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { command } from "../in-process.ts";
import { scratchFolder } from "../scratch.ts";
import { ROOT } from "../vspin.ts";
import { excesses } from "./limits.fixture.ts";

const all = excesses(scratchFolder().folder);
const rows = readFileSync(join(ROOT, "docs", "limits.md"), "utf8").split("\n");

test.each(all)("the manual has $limit for $row", ({ row, limit }) => {
  expect(
    rows
      .find((line) => line.startsWith("|") && line.includes(row))
      ?.split("|")
      .at(-2),
  ).toContain(limit);
});

test.each(all.filter(({ isLarge }) => !isLarge))("input past $limit for $row is refused", async (excess) => {
  const { status, stderr } = await command(...excess.command());
  expect(stderr).toMatch(excess.says);
  expect(status).toBe(/Cores|Memory/.test(excess.row) ? 3 : 2);
});
