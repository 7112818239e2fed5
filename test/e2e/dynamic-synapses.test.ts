import { readFileSync } from "node:fs";
import { readRun } from "@vspin/simulator";
import { beforeAll, expect, it } from "vitest";
import { dynamicNetwork } from "../../packages/emulator/src/synapses/dynamic/dynamic.fixture.ts";
import { command, commandJson } from "../in-process.ts";
import { scratchFolder } from "../scratch.ts";

const scratch = scratchFolder();
let [saved, document, exported] = [];

beforeAll(async () => {
  saved = scratch.path("run.vspin");
  const network = scratch.write("network.json", JSON.stringify(dynamicNetwork()));
  document = await commandJson(
    "run",
    "--json",
    network,
    "--seed",
    "1",
    "--threads",
    "1",
    "--out",
    saved,
    "--weights",
  );
  exported = JSON.parse((await command("export", saved, "--format", "json", "--weights")).stdout);
}, 60_000);

it("a saved run with every dynamic synapse repeats itself", async () => {
  const again = await commandJson("run", "--json", saved, "--threads", "1");
  expect([again.spike_digest, again.rewiring]).toEqual([document.spike_digest, document.rewiring]);
});

it("its summary, exports and library recording hold the same rewiring", async () => {
  const { formed, eliminated, final_synapses } = document.rewiring.lateral;
  const rows = exported.segments.flatMap(({ growing }) => growing.rewiring.lateral);
  expect(Math.min(formed, eliminated)).toBeGreaterThan(5);
  expect([1, 0].map((kind) => rows.filter((row) => row[3] === kind).length)).toEqual([formed, eliminated]);
  expect(exported.projections.lateral).toHaveLength(final_synapses);

  const lines = (await command("export", saved, "--format", "csv")).stdout.split("\n");
  const expected = exported.segments.flatMap(({ growing }, segment) =>
    growing.rewiring.lateral.map(
      ([ms, pre, post, kind]) =>
        `${segment},growing,${post},${ms},${kind ? "formation" : "elimination"},${pre},lateral`,
    ),
  );
  expect(lines.filter((line) => line.endsWith(",lateral"))).toEqual(expected);
  const kept = readRun(saved).recordings.flatMap((segment) => [...segment[3].rewiring.projections]);
  expect(kept.filter((projection) => projection === 4)).toHaveLength(rows.length);
});

it("its exports keep doses and signed changes", () => {
  expect(exported.projections.reward[0][2]).toBe(41 / 2048);
  expect(exported.projections.changer[0][2]).toBeCloseTo(0.1, 2);
});

it("its report shows rewiring, and the weights that were changed", async () => {
  const page = scratch.path("report.html");
  expect((await command("report", saved, "--out", page)).status).toBe(0);
  const text = readFileSync(page, "utf8");
  for (const shown of ["Rewiring of lateral", "Weights of changeable", "Weights of eligible"])
    expect(text).toContain(shown);
});
