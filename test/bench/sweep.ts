// A sweep of the LGN paper's runs on one thread, beside a shell loop's way: one `vspin run` for each.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { vspinJson } from "../vspin.ts";
import { printTable } from "./shared/contest.ts";

const [SWEPT, LOOPED] = [40, 4];

function secondsOf(work: () => void): number {
  const start = performance.now();
  work();
  return (performance.now() - start) / 1000;
}

export default async function (): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "vspin-bench-"));
  const common = ["lgn", "--seed", "1", "--threads", "1"];
  const grid = [
    "--vary",
    "frequency=10:40:10",
    "--seeds",
    String(SWEPT / 4),
    "--out",
    join(folder, "table.csv"),
  ];
  const swept = secondsOf(() => vspinJson(["sweep", ...common, ...grid])) / SWEPT;
  const looped =
    secondsOf(() => {
      for (let run = 1; run <= LOOPED; run++) vspinJson(["run", ...common, "--set", `frequency=${10 * run}`]);
    }) / LOOPED;
  rmSync(folder, { recursive: true });
  printTable([
    ["Way", "Runs", "Seconds per run", "Against the sweep"],
    ["vspin sweep", String(SWEPT), swept.toFixed(3), "1.0"],
    ["a loop of vspin run", String(LOOPED), looped.toFixed(3), (looped / swept).toFixed(1)],
  ]);
}
