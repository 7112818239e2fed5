import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadNetwork, runDocument, simulate } from "vspin";
import { scratchFolder } from "../scratch.ts";
import { ROOT, vspin } from "../vspin.ts";

async function tutorial(file, parameters = {}) {
  return simulate(await loadNetwork(join(ROOT, "examples/tutorial", file), parameters), {
    seed: 1,
    threads: 0,
  });
}

describe("the tutorial", () => {
  // With 2 mV per tick, v + 65 is 20 (1 - 0.9^n), which first passes 15 at n = 14.
  test("1: the leaky cell follows its closed form", async () => {
    const { spikes, signals } = (await tutorial("1-leaky.ts")).recordings[0][0];
    for (let n = 0; n < 14; n++) expect(signals.v.values[n]).toBeCloseTo(-65 + 20 * (1 - 0.9 ** n), 2);
    expect([...spikes.ticks.slice(0, 3)]).toEqual([13, 27, 41]);
  });

  test("2: the input is the conductance times the driving force", async () => {
    const { v, gsyn_exc } = (await tutorial("2-conductance.ts")).recordings[0][0].signals;
    expect(gsyn_exc.values[11]).toBeCloseTo(0.02 * 5 * (1 - Math.exp(-0.2)), 3);
    expect(v.values[12] - v.values[11]).toBeCloseTo(65 * gsyn_exc.values[11], 3);
  });

  test.each([0.2, 1])("3: at probability %f a cell waits 1/p ticks above threshold", async (probability) => {
    const { rate_hz } = runDocument(await tutorial("3-chance.ts", { probability })).populations.cells;
    expect(Math.abs((rate_hz * (13 + 1 / probability)) / 1000 - 1)).toBeLessThan(0.02);
  });
});

describe("vspin new-model", () => {
  const { folder: cwd, path } = scratchFolder();

  test("writes a model whose test passes, in a folder without vspin, and never overwrites it", () => {
    expect(vspin(["new-model", "my-cell"], { cwd }).status).toBe(0);
    const tested = spawnSync(process.execPath, ["--test", "my-cell.test.mjs"], { cwd, encoding: "utf8" });
    expect(tested.stdout).toMatch(/pass 3\b/);

    const written = readFileSync(path("my-cell.ts"), "utf8");
    const again = vspin(["new-model", "my-cell"], { cwd });
    expect([again.status, again.stderr]).toEqual([2, expect.stringContaining("exists already")]);
    expect(readFileSync(path("my-cell.ts"), "utf8")).toBe(written);
  });

  test("refuses a name that would be code or a path", () => {
    for (const name of ['a"+process.exit()+"', "../cell"])
      expect(vspin(["new-model", name], { cwd }).status).toBe(2);
  });
});
