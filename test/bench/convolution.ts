// A 5 by 5 convolution over 640 by 480 sources, which must map and run in under 1 GB.
import { join } from "node:path";
import { ROOT } from "../vspin.ts";
import { benchFolder, printTable } from "./shared/contest.ts";
import { costOf } from "./shared/cost.ts";

const MOST_MB = 1000;

export default async function (): Promise<void> {
  const folder = benchFolder();
  const network = join(ROOT, "examples", "convolution.yaml");
  const commands = {
    map: ["map", network],
    "run for 1 s": ["run", network, "--time", "1000", "--seed", "1"],
    "run, save and report": [
      "run",
      network,
      "--out",
      join(folder, "run.vspin"),
      "--weights",
      "--report",
      join(folder, "run.html"),
    ],
  };
  const rows = [["Command", "Time, s", "CPU, s", "Peak, MB"]];
  let most = 0;
  for (const [name, args] of Object.entries(commands)) {
    const { status, stderr, seconds, cpuS, mb } = costOf(args, folder);
    if (status !== 0) throw new Error(`${name} exited ${status}:\n${stderr}`);
    rows.push([name, seconds.toFixed(1), cpuS.toFixed(1), mb.toFixed(0)]);
    most = Math.max(most, mb);
  }
  printTable(rows);
  if (most > MOST_MB) throw new Error(`It took over ${MOST_MB} MB.`);
}
