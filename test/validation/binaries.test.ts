import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { startPynn } from "../pynn/toolchain.ts";
import { scratchFolder } from "../scratch.ts";
import { ARM_TIMEOUT_MS } from "./arm-share.ts";
import { referencePath } from "./reference.ts";

const scratch = scratchFolder();
/** These hold the binaries' own random draws, which the fast engine does not make. */
const DRAWN = ["seeded", "stochastic-threshold"];

test("the fast engine gives the released binaries' bits", { timeout: ARM_TIMEOUT_MS }, async () => {
  const cases = readdirSync(referencePath("binaries", "expected"))
    .map((name) => name.replace(/\.json$/, ""))
    .filter((name) => !DRAWN.includes(name));
  expect(cases.length).toBeGreaterThanOrEqual(16);
  const { stdout, stderr } = await startPynn(
    [referencePath("binaries", "cases.py"), ...cases],
    scratch.folder,
  ).outcome;
  expect(stdout.trimEnd().split("\n"), stderr).toEqual(cases.map((name) => `case ${name}: exact`));
});
