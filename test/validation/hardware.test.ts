import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import type { Exported } from "../exported.ts";
import { commandJson } from "../in-process.ts";
import { scratchFolder } from "../scratch.ts";
import { applyCheck, type Check } from "./hardware-checks.ts";
import { referencePath } from "./reference.ts";

const NOT_OF_THE_NETWORK = ["schema", "id", "features", "origin", "expect", "notes", "run_time_ms"];
const EXACT = { rtol: 0, atol: 0 };

interface Case {
  id: string;
  populations: { label: string; size: number }[];
  expect: Check[];
}

const scratch = scratchFolder();
const cases: Case[] = readdirSync(referencePath("hardware"))
  .filter((name) => name.endsWith(".json"))
  .map((name) => JSON.parse(readFileSync(referencePath("hardware", name), "utf8")));

/** Runs a case as a user would: a network file in, `run`, then `export`. */
async function runCase(boardCase: Case, ...flags: string[]): Promise<Exported> {
  const network = Object.entries(boardCase).filter(([field]) => !NOT_OF_THE_NETWORK.includes(field));
  const file = scratch.write(`${boardCase.id}.json`, Object.fromEntries(network));
  const out = scratch.path(`${boardCase.id}.vspin`);
  await commandJson("run", file, "--out", out, "--weights", "--json", ...flags);
  return commandJson("export", out, "--format", "json", "--weights");
}

function verify(boardCase: Case, run: Exported, checks: Check[]): void {
  const sizes = new Map(boardCase.populations.map(({ label, size }) => [label, size]));
  expect(checks.length).toBeGreaterThan(0);
  for (const check of checks) applyCheck(run, check, sizes);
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
