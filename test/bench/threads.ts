import { availableParallelism } from "node:os";
import { vspinJson } from "../vspin.ts";
import { type Contestant, medianOf, ours, printTable, takeTurns } from "./shared/contest.ts";

/** From the least work between two exchanges to the most. */
const NETWORKS = [
  "lgn --time 100000",
  "microcircuit --set scale=0.01 --set drive=poisson --time 10000",
  "microcircuit --set scale=0.05 --set drive=poisson --time 3000",
  "bg-conductance --time 5000",
  "basal-ganglia --set channels=1",
  "microcircuit --set scale=0.3",
];

/** Whether the default `--threads` is the quickest choice. */
export default async function (): Promise<void> {
  const counts = [...new Set([1, 2, availableParallelism()])];
  const rows = NETWORKS.map((line) => {
    const args = line.split(" ");
    const contestants = counts.map((count): [string, Contestant] => [
      `${count}`,
      ours(...args, "--threads", `${count}`),
    ]);
    const samples = takeTurns(Object.fromEntries(contestants), 3);
    const { host } = vspinJson<{ host: { threads: number } }>(["run", ...args]);
    return [line, ...counts.map((count) => medianOf(samples[count], "loopS").toFixed(2)), `${host.threads}`];
  });
  printTable([["Network", ...counts.map((count) => `Loop on ${count}, s`), "Default threads"], ...rows]);
}
