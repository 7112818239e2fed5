// The same networks mapped by vspin and by the real sPyNNaker on its virtual board: what differs, and the CPU time.

import { sum } from "@vspin/base";
import { coreLines, type Facts, mapWithSpynnaker, mapWithVspin } from "../spynnaker/compare.ts";
import { COMPARED_NETWORKS } from "../spynnaker/networks.ts";
import { median, printTable } from "./shared/contest.ts";

/** Generating the data of the others takes the toolchain minutes. */
const WITH_DATA = new Set(["synfire loop", "STDP"]);
const REPEATS = 9;

function sameCores(ours: Facts, theirs: Facts, withPlace: boolean): number {
  const known = new Set(coreLines(theirs, withPlace));
  return coreLines(ours, withPlace).filter((line) => known.has(line)).length;
}

function sameShifts({ ringShifts }: Facts, theirs: Facts["ringShifts"]): string {
  const labels = Object.keys(ringShifts);
  return `${labels.filter((label) => `${ringShifts[label]}` === `${theirs[label]}`).length} of ${labels.length}`;
}

export default async function (): Promise<void> {
  const results: string[][] = [];
  const times: string[][] = [];
  for (const [name, make] of Object.entries(COMPARED_NETWORKS)) {
    const file = await make();
    const theirs = mapWithSpynnaker(file, WITH_DATA.has(name) ? ["--with-data"] : []);
    if ("refused" in theirs) {
      console.log(`sPyNNaker refuses "${name}": ${theirs.refused}\n`);
      continue;
    }
    const ours = mapWithVspin(file);
    const both = (figure: (facts: Facts) => number) => `${figure(ours)} / ${figure(theirs)}`;
    results.push([
      name,
      both(({ cores }) => cores.length),
      both(({ cores }) => cores.filter(({ delayStages }) => delayStages > 0).length),
      both(({ cores }) => new Set(cores.map(({ x, y }) => `${x},${y}`)).size),
      String(sameCores(ours, theirs, false)),
      String(sameCores(ours, theirs, true)),
      `${sameShifts(ours, theirs.ringShifts)}; ${sameShifts(ours, theirs.ringShiftsWithRates)}`,
      both(({ tables }) => Math.max(...tables)),
      both(({ cores }) => Math.round(sum(cores.map(({ sdramBytes }) => sdramBytes)) / 2 ** 20)),
    ]);
    const warm = median(Array.from({ length: REPEATS }, () => mapWithVspin(file).seconds));
    const beside = (seconds: number) =>
      `${seconds.toFixed(2)} (${(seconds / ours.seconds).toFixed(0)}x; ${(seconds / warm).toFixed(0)}x)`;
    const withData = WITH_DATA.has(name) ? beside(theirs.secondsWithData) : "";
    times.push([name, `${ours.seconds.toFixed(3)}; ${warm.toFixed(3)}`, beside(theirs.seconds), withData]);
  }
  console.log(
    "Pairs are vspin / sPyNNaker. Shifts are beside its own, then beside its own given the Poisson rates.\n",
  );
  printTable([
    [
      "Network",
      "cores",
      "delay cores",
      "chips",
      "same slice",
      "same place",
      "same shifts",
      "longest table",
      "MiB",
    ],
    ...results,
  ]);
  console.log(
    "CPU seconds from a description to routing tables, imports left out; vspin's first call, then its median.\n",
  );
  printTable([["Network", "vspin", "sPyNNaker, mapping stages alone", "sPyNNaker, all of run(0)"], ...times]);
}
