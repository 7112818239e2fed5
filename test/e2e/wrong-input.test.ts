import { spawnSync } from "node:child_process";
import { truncateSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { command } from "../in-process.ts";
import { scratchFolder } from "../scratch.ts";
import { type Outcome, VSPIN } from "../vspin.ts";

const scratch = scratchFolder();

/** A valid network, but for the changes to its cells and its projection. */
function network(cells: object = {}, projection: object = {}) {
  return {
    timestep_ms: 1,
    populations: [
      { label: "input", size: 4, cell_type: "SpikeSourcePoisson" },
      { label: "cells", size: 4, cell_type: "IF_curr_exp", ...cells },
    ],
    projections: [{ pre: "input", post: "cells", connector: { type: "AllToAllConnector" }, ...projection }],
    steps: [{ op: "run", ms: 1 }],
  };
}

const fromFile = (file: string) => network({}, { connector: { type: "FromFileConnector", file } });

function expectRefusal(outcome: Outcome, status: number, message: RegExp): void {
  expect(outcome).toMatchObject({ status, stdout: "", stderr: expect.stringMatching(message) });
  expect(outcome.stderr).toMatch(/^error: [^\n]*\n$/);
}

describe.for(["run", "map"])("%s names the place and the cure of", (name) => {
  scratch.write("beyond.csv", "pre,post,weight,delay\n0,0,1,1\n0,4,1,1\n");
  scratch.write("cut.csv", "pre,post,weight,delay\n0,0,1,1\n0,1,");

  it.for<[string, unknown, number, RegExp]>([
    [
      "a misspelt parameter",
      network({ parameters: { tau_n: 10 } }),
      2,
      /net.json: populations\[1\].parameters.tau_n: .*Did you mean "tau_m"/,
    ],
    [
      "a zero time constant",
      network({ parameters: { tau_m: 0 } }),
      2,
      /net.json: population "cells": tau_m is 0. Give it a value above 0/,
    ],
    [
      "a value outside s16.15",
      network({ parameters: { v_thresh: 1e6 } }),
      2,
      /net.json: population "cells": v_thresh .*s16.15.*--arithmetic float32/,
    ],
    [
      "a missing population",
      network({}, { post: "cels" }),
      2,
      /net.json: projections\[0\].post: .*Did you mean "cells"/,
    ],
    ["an index out of range", fromFile("beyond.csv"), 2, /beyond.csv: line 3: post: .*from 0 to 3/],
    [
      "a negative delay",
      network({}, { synapse: { delay: -1 } }),
      2,
      /net.json: projections\[0\].synapse.delay: must be at least 0/,
    ],
    [
      "a delay longer than the board holds",
      network({}, { synapse: { delay: 1e6 } }),
      3,
      /projection "input_to_cells" .*Keep its delays within \d+ ms/,
    ],
    [
      "a cut-off JSON file",
      JSON.stringify(network(), undefined, 1).slice(0, 150),
      2,
      /net.json: line 11: .*cut off/,
    ],
    ["a cut-off list", fromFile("cut.csv"), 2, /cut.csv: line 3: .*cut off/],
  ])("%s", async ([, content, status, message]) => {
    expectRefusal(await command(name, scratch.write("net.json", content)), status, message);
  });

  it("a cut-off YAML file", async () => {
    const file = scratch.write("net.yaml", "populations:\n  - { label: cells, size: 4, cell_ty");
    expectRefusal(await command(name, file), 2, /net.yaml: line 2: .*cut off/);
  });
});

describe("input beyond a limit is refused in a process with little memory and time", () => {
  const MOST_MIB = 200;
  const MOST_MS = 60_000;
  // The heap's cap does not cover buffers, so the process also leaves word of its peak.
  const PEAK = `process.on("exit", () => require("node:fs").writeSync(3, String(process.resourceUsage().maxRSS)));`;
  scratch.write("peak.cjs", PEAK);

  function sparse(name: string, bytes: number): string {
    truncateSync(scratch.write(name, "{}"), bytes);
    return name;
  }

  /** Each level repeats the one before ten times. */
  const aliases = Array.from({ length: 12 }, (_, i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(10)}]\n`);
  const plastic = {
    type: "STDPMechanism",
    timing_dependence: { type: "SpikePairRule" },
    weight_dependence: { type: "AdditiveWeightDependence" },
  };

  it.for<[string, () => string, number, RegExp]>([
    ["a file's size", () => sparse("large.json", 2 ** 28 + 1), 2, /large.json: .*limit of 256 MiB/],
    [
      "nesting in JSON",
      () => scratch.write("deep.json", "[".repeat(1e6) + "]".repeat(1e6)),
      2,
      /deep.json: .*more than 64 deep/,
    ],
    [
      "nesting in YAML",
      () => scratch.write("deep.yaml", `a: ${"[".repeat(1e6)}${"]".repeat(1e6)}`),
      2,
      /deep.yaml: .*more than 64 deep/,
    ],
    [
      "YAML that expands",
      () => scratch.write("wide.yaml", `a0: &a0 [1]\n${aliases.join("")}`),
      2,
      /wide.yaml: .*aliases/,
    ],
    [
      "a population's size",
      () => scratch.write("many.json", network({ size: 1e8 + 1 })),
      2,
      /populations\[1\].size: must be at most 100000000/,
    ],
    [
      "this computer's memory",
      () => scratch.write("dense.json", network({ size: 1e6 }, { pre: "cells", synapse: plastic })),
      3,
      /needs about 60000 GB of this computer's memory/,
    ],
  ])("%s", ([, file, status, message]) => {
    const node = ["--max-old-space-size=96", "--require", scratch.path("peak.cjs")];
    const outcome = spawnSync(process.execPath, [...node, VSPIN, "run", file()], {
      cwd: scratch.folder,
      timeout: MOST_MS,
      stdio: ["ignore", "pipe", "pipe", "pipe"],
      encoding: "utf8",
    });
    expectRefusal(outcome, status, message);
    const peakKib = Number(outcome.output[3]);
    expect(peakKib).toBeGreaterThan(0);
    expect(peakKib / 1024).toBeLessThan(MOST_MIB);
  });
});
