import { median, type NetworkParameters, simulate } from "@vspin/api";
import type { StudyResult } from "@vspin/studies";
import { vspin } from "../vspin.ts";
import { builtIn, printTable, RUNS } from "./shared/contest.ts";

async function conductanceRow(parameters: NetworkParameters, threads?: number): Promise<string[]> {
  const network = await builtIn("bg-conductance", parameters);
  const hosts = [];
  for (let seed = 1; seed <= RUNS; seed++) {
    hosts.push((await simulate(network, { seed, threads, keepRecordings: false })).record.host);
  }
  const cell = (values: number[]) =>
    `${median(values).toFixed(1)} (${Math.min(...values).toFixed(1)}-${Math.max(...values).toFixed(1)})`;
  return [
    `${parameters.instances}`,
    `${hosts[0].threads}`,
    cell(hosts.map(({ runS }) => runS)),
    cell(hosts.map(({ slowestWindowS }) => 1000 * slowestWindowS)),
  ];
}

/** From the command to its verdict, with the retina, three-node and board runs that follow the sweep. */
function sweepRow(): string[] {
  const started = performance.now();
  const { stdout, stderr } = vspin(["study", "lgn", "--full", "--json"]);
  const seconds = (performance.now() - started) / 1000;
  if (stdout === "") throw new Error(stderr);
  const { seed, checks }: StudyResult = JSON.parse(stdout);
  const failed = checks.filter(({ passed }) => passed === false).map(({ claim }) => claim);
  return ["lgn --full", `${seed}`, seconds.toFixed(0), failed.join("; ") || "none"];
}

/** `bg-conductance` against real time, and the whole LGN sweep. */
export default async function (): Promise<void> {
  printTable([
    ["bg-conductance instances", "Threads", "10 s of model, s", "Slowest 50 ms, ms"],
    await conductanceRow({ instances: 1 }, 1),
    await conductanceRow({ instances: 1 }),
    await conductanceRow({ instances: 3 }),
  ]);
  printTable([["Study", "Seed", "Command to verdict, s", "Failed claims"], sweepRow()]);
}
