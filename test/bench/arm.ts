import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { play, recordTape } from "../arm/tape.ts";
import { liftUpdate, onOurs, onUnicorn } from "./arm/update.ts";
import { median, printTable, RUNS } from "./shared/contest.ts";

/** Too little for a spike, which would need a device. */
const SILENT_NA = 0.5;
const CALLS = 20_000;

interface Work {
  instructions: number;
  seconds: number;
}

/** Prints the contestants' rates, and how they compare with the first. */
async function contest(work: string, contestants: Record<string, () => Work | Promise<Work>>, runs = RUNS) {
  const rates = Object.keys(contestants).map((): number[] => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, contestant] of Object.values(contestants).entries()) {
      const { instructions, seconds } = await contestant();
      rates[index].push(instructions / seconds / 1e6);
    }
  }
  const show = (values: number[]) =>
    `${median(values).toFixed(0)} (${Math.min(...values).toFixed(0)}-${Math.max(...values).toFixed(0)})`;
  printTable([
    [work, "Million instructions a second", "Ratio"],
    ...Object.keys(contestants).map((name, index) => [
      name,
      show(rates[index]),
      (median(rates[index]) / median(rates[0])).toFixed(2),
    ]),
  ]);
}

async function neuronUpdate() {
  const update = await liftUpdate(await recordTape({ neurons: 256, runMs: 50, driveNa: SILENT_NA }));
  const { instructions, dtcm } = onOurs(update, CALLS);
  await contest("Neuron update", {
    Unicorn() {
      const theirs = onUnicorn(update, CALLS);
      if (theirs.dtcm !== dtcm) throw new Error("Unicorn left other values in the DTCM.");
      return { instructions, seconds: theirs.seconds };
    },
    Interpreter: () => onOurs(update, CALLS / 20, Infinity),
    Translator: () => onOurs(update, CALLS),
  });
}

async function oneCore() {
  const tape = await recordTape({ neurons: 256, runMs: 4000 });
  await contest(
    "One core, with its devices",
    {
      Interpreter: () => play({ ...tape, runMs: 500 }, { threads: 1, translates: false }),
      Translator: () => play(tape, { threads: 1 }),
    },
    3,
  );
}

async function severalChips() {
  const tape = await recordTape({ neurons: 60 * 256, runMs: 540 });
  const results: Awaited<ReturnType<typeof play>>[] = [];
  const on = (threads: number) => async () => results[results.push(await play(tape, { threads })) - 1];
  await contest("60 cores", { "One thread": on(1), "Two threads": on(2) }, 3);
  const [{ instructions, packets, chips }] = results;
  if (results.some((result) => result.instructions !== instructions))
    throw new Error("The threads changed the run.");
  console.log(
    `${chips} chips: ${instructions} instructions and ${packets} packets received in 0.5 s of board time.\n`,
  );
}

function idleBoard() {
  const script = fileURLToPath(new URL("arm/idle.js", import.meta.url));
  process.stdout.write(execFileSync(process.execPath, [script]));
}

/** The ARM engine on sPyNNaker's LIF binary, beside Unicorn and its own interpreter. */
export default async function (): Promise<void> {
  await neuronUpdate();
  await oneCore();
  await severalChips();
  idleBoard();
}
