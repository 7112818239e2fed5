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
const cases = casesToRun(all, ["izhikevich-cond-fine", "stdp-multiplicative", "stochastic-threshold"]);
/** Its stored result counts two Poisson spikes in one tick as one. Among all cases it is held to that, and fails. */
const DISPUTED = "seeded";

describe("the released binaries, through the real toolchain on the ARM engine", () => {
  let outcome: Outcome;
  beforeAll(async () => {
    const args = [
      "--engine",
      "arm",
      ...ARM_FLAGS,
      referencePath("binaries", "cases.py"),
      ...new Set([...cases, DISPUTED]),
    ];
    outcome = await startPynn(args, scratch.folder).outcome;
  }, ARM_TIMEOUT_MS);

  const lineOf = (name) =>
    outcome.stdout.split("\n").find((each) => each.startsWith(`case ${name}: `)) ?? outcome.stderr;

  it.for(cases)("%s is exact", (name) => expect(lineOf(name)).toBe(`case ${name}: exact`));

  it(`${DISPUTED} is exact, or else is so until the first double spike, which adds one weight`, () => {
    expect(lineOf(DISPUTED)).toMatch(/: exact$|gsyn_exc\[0\]\[24\] is 131358\D+106903/);
  });
});
