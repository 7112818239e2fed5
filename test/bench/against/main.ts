// `npm run bench:against -- FOLDER [ROUNDS]` times this checkout in turns with another, which must be built.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { ROOT } from "../../vspin.ts";
import { median, printTable } from "../shared/contest.ts";

const SLOWEST_RATIO = 1.05;
const STDP = join(ROOT, "examples/stdp.yaml");

const run = (line: string, network?: string) => ["run", ...(network ? [network] : []), ...line.split(" ")];
const CASES: Record<string, string[]> = {
  "Basal ganglia, one thread": run("basal-ganglia --time 3000 --threads 1"),
  "Basal ganglia, float32, two threads": run("basal-ganglia --time 5000 --threads 2 --arithmetic float32"),
  "Basal ganglia, board timing": run("basal-ganglia --time 300 --timing board --time-scale 10"),
  "Conductance-based basal ganglia": run("bg-conductance --time 3000 --threads 1"),
  "Microcircuit at scale 0.25, two threads": run("microcircuit --set scale=0.25 --time 2000 --threads 2"),
  STDP: run("--time 500000 --threads 1", STDP),
};

interface Times {
  loopS: number;
  wholeS: number;
}

function timeOf(checkout: string, args: string[]): Times {
  const started = performance.now();
  const command = [join(checkout, "bin/vspin.js"), ...args, "--seed", "1", "--json"];
  const output = execFileSync(process.execPath, command, { encoding: "utf8", maxBuffer: 2 ** 30 });
  return { loopS: JSON.parse(output).host.run_s, wholeS: (performance.now() - started) / 1000 };
}

const [folder, roundsText = "7"] = process.argv.slice(2);
const rounds = Number(roundsText);
if (!folder || !existsSync(join(folder, "packages/cli/dist")) || !(Number.isInteger(rounds) && rounds > 0)) {
  console.error("Give the folder of a built checkout, and optionally a number of rounds.");
  process.exit(2);
}
const other = resolve(folder);

const rows = [["Case", "Loop there, s", "Loop here, s", "Loop, here / there", "Command, here / there"]];
const slower: string[] = [];
for (const [name, args] of Object.entries(CASES)) {
  // Which goes first alternates, so that a drift in the computer's speed favours neither.
  const pairs = Array.from({ length: rounds }, (_, round) => {
    const early = round % 2 === 1 ? timeOf(ROOT, args) : undefined;
    return { there: timeOf(other, args), here: early ?? timeOf(ROOT, args) };
  });
  const ratios = (["loopS", "wholeS"] as const).map((field) =>
    pairs.map(({ here, there }) => here[field] / there[field]),
  );
  if (ratios.some((each) => median(each) > SLOWEST_RATIO)) slower.push(name);
  rows.push([
    name,
    ...(["there", "here"] as const).map((side) => median(pairs.map((pair) => pair[side].loopS)).toFixed(2)),
    ...ratios.map(
      (each) =>
        `${median(each).toFixed(2)} (${Math.min(...each).toFixed(2)}-${Math.max(...each).toFixed(2)})`,
    ),
  ]);
}
printTable(rows);
console.log(`Medians of ${rounds} pairs of runs, with their ranges. Above 1, this checkout is the slower.`);
if (slower.length > 0) {
  console.error(`Slower by more than 5%: ${slower.join("; ")}.`);
  process.exitCode = 1;
}
