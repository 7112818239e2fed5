import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as library from "./index.ts";
import { surfaceOf } from "./surface.fixture.ts";

it("has the stored surface; after an intended change, renew it with `npx vitest run packages/api -u`", async () => {
  const surface = surfaceOf("@vspin/api");
  for (const name of Object.keys(library))
    expect(surface).toMatch(new RegExp(`^(class|const|function) ${name}\\b`, "m"));
  expect(surface).not.toMatch(/^interface (Mapping|Machine|BoardRecord|CellModel) /m);
  await expect(surface).toMatchFileSnapshot("../surface.txt");
});

it("documents every function and class that it exports", () => {
  const pages = ["library", "analysis"].map((page) =>
    readFileSync(new URL(`../../../docs/${page}.md`, import.meta.url), "utf8"),
  );
  expect(Object.keys(library).filter((name) => !new RegExp(`\`${name}\\b`).test(pages.join()))).toEqual([]);
});

it("maps and runs a builder, its file form and a checked network alike", async () => {
  const builder = new library.NetworkBuilder({ timestepMs: 1 });
  const cell = builder.population({
    label: "cell",
    size: 1,
    cellType: "IF_curr_exp",
    parameters: { i_offset: 1 },
  });
  builder.record(cell, "spikes").run(30);
  for (const network of [builder, builder.toFile(), await library.buildNetwork(builder)]) {
    const run = await library.simulate(network, { threads: 0 });
    // 20 ms * ln(20 / (20 - 15)) is 27.7 ms, which falls in tick 27.
    expect([...library.spikeTrains(run, "cell").timesMs[0]]).toEqual([27]);
    expect((await library.mapNetwork(network)).cores.total).toBe(1);
  }
});
