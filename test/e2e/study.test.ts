import { readFileSync } from "node:fs";
import type { StudyResult } from "@vspin/studies";
import { expect, test } from "vitest";
import { scratchFolder } from "../scratch.ts";
import { vspin, vspinJson } from "../vspin.ts";

const scratch = scratchFolder();

test("a study lists its claims, and saves them with its figures' data", () => {
  const [out, page] = [scratch.path("study.json"), scratch.path("study.html")];
  const { status, stdout } = vspin(["study", "hh-dendrite", "--seed", "7", "--out", out, "--report", page]);
  expect(stdout).toMatch(/s16\.15: outputs +0, 1, 1, 0 +0, 1, 1, 0 +pass/);
  expect(stdout).toMatch(/shown\[1\]\n +\[1\] Random input/);
  expect(status).toBe(0);

  const { checks, figures, ...rest }: StudyResult = JSON.parse(readFileSync(out, "utf8"));
  expect(rest).toMatchObject({
    format: "vspin-study",
    version: 1,
    name: "hh-dendrite",
    seed: 7,
    passed: true,
  });
  expect(checks.filter(({ passed, reason }) => (passed === null) !== (reason !== undefined))).toEqual([]);
  const traces = figures.filter((figure) => figure.kind === "lines");
  expect(traces).toHaveLength(11);
  expect(traces[0].experiment).toBe("XOR by current");
  expect(readFileSync(page, "utf8")).toContain("XOR by current");
  for (const { x, series } of traces) expect(series[0].values).toHaveLength(x.values.length);
});

test("a study whose claims fail exits 1, and still gives its result", () => {
  // So small a circuit is silent under DC drive, and leaves no distributions to compare.
  const { status, stdout } = vspin([
    "study",
    "microcircuit",
    "--set",
    "scale=0.01",
    "--set",
    "seconds=0.1",
    "--json",
  ]);
  const { passed, checks }: StudyResult = JSON.parse(stdout);
  expect([status, passed]).toEqual([1, false]);
  expect(checks.some((check) => check.passed === false)).toBe(true);
});

test.each([
  [["lgm"], 'Did you mean "lgn"?'],
  [["lgn", "--set", "scale=2"], 'unknown parameter "scale"'],
  [["microcircuit", "--set", "drive=ac"], "Give dc or poisson."],
  [["hh-dendrite", "--set", "reference=nowhere"], "neuron-spikes.json"],
  [["lgn", "--out", scratch.path("missing/study.json")], "study.json"],
])("study %j is refused before it runs", (args, message) => {
  const { status, stdout, stderr } = vspin(["study", ...args]);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
});

test("a built-in network says which action it selected, as far as the run went", () => {
  const { findings } = vspinJson<{ findings: string[] }>([
    "run",
    "basal-ganglia",
    "--seed",
    "1",
    "--time",
    "4500",
  ]);
  expect(findings).toEqual([
    expect.stringMatching(/^1-3 s: no action selected/),
    expect.stringMatching(/^4-4\.5 s: action 1 selected/),
    expect.stringContaining("run for 9 s or more"),
  ]);
});
