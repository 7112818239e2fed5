import { execFileSync } from "node:child_process";
import { loadBoard } from "@vspin/emulator";
import { planRun } from "@vspin/simulator";
import { VSPIN, vspinJson } from "../vspin.ts";
import { builtIn, median, RUNS } from "./shared/contest.ts";

function millisecondsOf(args: string[]): number {
  const started = performance.now();
  execFileSync(process.execPath, args, { stdio: "ignore" });
  return performance.now() - started;
}

function startUp(): void {
  for (const command of ["--help", "boot"]) {
    const extra = Array.from(
      { length: 3 * RUNS },
      () => millisecondsOf([VSPIN, command]) - millisecondsOf(["-e", ""]),
    );
    console.log(`vspin ${command}: ${median(extra).toFixed(0)} ms more than an empty Node process`);
  }
}

/** Two boards take turns at 100 ms of model time, since the host's speed changes more than accounting costs. */
async function accounting(): Promise<void> {
  const mapping = planRun(await builtIn("basal-ganglia"), {});
  const options = {
    seed: 1,
    arithmetic: "s16.15",
    timing: "ideal",
    timeScaleFactor: 10,
    threads: 0,
  } as const;
  const boards = await Promise.all(
    [false, true].map((withoutAccounting) => loadBoard(mapping, { ...options, withoutAccounting })),
  );
  const ratios: number[] = [];
  for (let turn = 0; turn < 100; turn++) {
    const times: number[] = [];
    for (const board of boards) {
      const started = performance.now();
      await board.step({ op: "run", ms: 100 });
      times.push(performance.now() - started);
    }
    ratios.push(times[0] / times[1]);
  }
  for (const board of boards) await board.close();
  console.log(
    `Board-time accounting adds ${(100 * (median(ratios) - 1)).toFixed(1)}% to the basal ganglia loop`,
  );
}

function pacing(): void {
  const { host } = vspinJson<{ host: { run_s: number; lateness: object } }>([
    "run",
    "lgn",
    "--time",
    "2000",
    "--paced",
    "--time-scale",
    "1",
  ]);
  console.log(
    `A paced 2 s run of lgn takes ${host.run_s.toFixed(3)} s; lateness ${JSON.stringify(host.lateness)}`,
  );
}

export default async function (): Promise<void> {
  startUp();
  await accounting();
  pacing();
}
