import { readdirSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { startPynn } from "../pynn/toolchain.ts";
import { scratchFolder } from "../scratch.ts";
import type { Outcome } from "../vspin.ts";
import { ARM_FLAGS, ARM_TIMEOUT_MS, casesToRun } from "./arm-share.ts";
import { referencePath } from "./reference.ts";

const scratch = scratchFolder();
const all = readdirSync(referencePath("binaries", "expected")).map((name) => name.replace(/\.json$/, ""));
// Between them: synapse cores, learning, and the binaries' own random draws.
const cases = casesToRun(all, ["izhikevich-cond-fine", "stdp-multiplicative", "seeded"]);

describe("the released binaries, through the real toolchain on the ARM engine", () => {
  let outcome: Outcome;
  beforeAll(async () => {
    const args = ["--engine", "arm", ...ARM_FLAGS, referencePath("binaries", "cases.py"), ...cases];
    outcome = await startPynn(args, scratch.folder).outcome;
  }, ARM_TIMEOUT_MS);

  it.for(cases)("%s is exact", (name) => {
    const line = outcome.stdout.split("\n").find((each) => each.startsWith(`case ${name}: `));
    expect(line ?? outcome.stderr).toBe(`case ${name}: exact`);
  });
});
