import { describe, expect, it } from "vitest";
import type { Exported } from "../exported.ts";
import { commandJson } from "../in-process.ts";
import { scratchFolder } from "../scratch.ts";
import { type Case, hardwareCases, networkOf, verify } from "./hardware-cases.ts";

const EXACT = { rtol: 0, atol: 0 };

const scratch = scratchFolder();
const cases = hardwareCases();

/** Runs a case as a user would: a network file in, `run`, then `export`. */
async function runCase(boardCase: Case, ...flags: string[]): Promise<Exported> {
  const file = scratch.write(`${boardCase.id}.json`, networkOf(boardCase));
  const out = scratch.path(`${boardCase.id}.vspin`);
  await commandJson("run", file, "--out", out, "--weights", "--json", ...flags);
  return commandJson("export", out, "--format", "json", "--weights");
}

const storedTraces = ({ expect }: Case) => expect.filter(({ file, kind }) => file && kind === "signal");
const withVoltages = cases.filter((each) => storedTraces(each).some(({ variable }) => variable === "v"));

describe("results from real boards", () => {
  it("finds the cases", () => {
    expect(cases.length).toBeGreaterThanOrEqual(18);
    expect(withVoltages.length).toBeGreaterThanOrEqual(4);
  });

  it.for(cases)("$id passes at its stated tolerances", async (boardCase) => {
    verify(boardCase, await runCase(boardCase), boardCase.expect);
  });

  it.for(withVoltages)("$id gives the 2017 traces bit for bit under toolchain 4", async (boardCase) => {
    const checks = storedTraces(boardCase).map((check) => ({ ...check, tolerance: EXACT }));
    verify(boardCase, await runCase(boardCase, "--toolchain", "4"), checks);
  });
});
