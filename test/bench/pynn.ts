import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { NetworkBuilder } from "@vspin/network";
import { BUILT_IN_NETWORKS } from "@vspin/studies";
import { pynnPython, runScript } from "../pynn/python.ts";
import { vspinJson } from "../vspin.ts";
import { median, printTable } from "./shared/contest.ts";

const REPEATS = 3;

function typical(measure: () => number): number {
  return median(Array.from({ length: REPEATS }, measure));
}

function seconds(action: () => void): number {
  const start = performance.now();
  action();
  return (performance.now() - start) / 1000;
}

/** Whole commands, start-up included. The Python side also makes a Neo spike train for every recorded neuron. */
export default async function (): Promise<void> {
  pynnPython();
  const folder = mkdtempSync(join(tmpdir(), "vspin-bench-"));
  try {
    const file = join(folder, "basal-ganglia.json");
    const module = await BUILT_IN_NETWORKS.get("basal-ganglia")?.load();
    const build = module?.default as (parameters: object) => NetworkBuilder;
    writeFileSync(file, JSON.stringify(build({}).toFile()));
    const command = typical(() => seconds(() => vspinJson(["run", "basal-ganglia", "--seed", "1"])));
    const python = typical(() =>
      seconds(() => runScript(["--seed", "1"], "as_script.py", ["--counts", file])),
    );
    const list = typical(() => runScript<number>([], "long_list.py"));
    printTable([
      [`Median of ${REPEATS}`, "Seconds", "Target"],
      ["Basal ganglia, `vspin run`", command.toFixed(2), ""],
      ["Basal ganglia, `vspin pynn`", python.toFixed(2), ""],
      ["The difference", (python - command).toFixed(2), "at most 2"],
      ["A list of a million connections, loaded", list.toFixed(2), "under 3"],
    ]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
