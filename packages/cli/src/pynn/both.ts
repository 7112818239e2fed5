import { randomInt } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { countOf } from "@vspin/base";
import { openRunFile, type RunFile } from "@vspin/simulator";
import { plain } from "../terminal/text.ts";
import { compareEngines, type Verdict } from "./difference.ts";
import { type Engine, type Job, prepare } from "./launch.ts";
import { SEEDS } from "./parent.ts";
import { withSuffix } from "./results.ts";

/** From here up, a shell's status means that a signal ended the process. */
const SIGNALLED = 128;
const NAMES = { fast: "the fast engine", arm: "the ARM engine" };

function verdictLine({ difference, spikes, samples, weights }: Verdict): string {
  if (difference) return `The engines differ: ${plain(difference)}.`;
  if (spikes + samples + weights === 0)
    return "There was nothing to compare: no spike or sample was recorded.";
  const counts = [
    countOf(spikes, "spike"),
    countOf(samples, "sample"),
    ...(weights ? [countOf(weights, "weight")] : []),
  ];
  return `The engines agree, bit for bit: ${counts.join(", ")}.`;
}

function compareJournals(journals: string[]): Verdict {
  const files: [RunFile[], RunFile[]] = [[], []];
  try {
    for (const [side, journal] of journals.entries()) {
      const lines = readFileSync(journal, "utf8").split("\n").filter(Boolean);
      for (const line of lines) files[side].push(openRunFile(JSON.parse(line)));
    }
    return compareEngines(files);
  } finally {
    for (const file of files.flat()) file.close();
  }
}

/** The ARM engine's files get the names that were asked for, and the fast engine's end in `-fast`. */
function jobFor(engine: Engine, job: Job, seed: number, scratch: string): Job {
  const named = (path?: string) => (path && engine === "fast" ? withSuffix(path, "fast") : path);
  const journal = join(scratch, `${engine}.txt`);
  writeFileSync(journal, "");
  return {
    ...job,
    flags: { ...job.flags, seed, out: named(job.flags.out) ?? join(scratch, `${engine}.vspin`) },
    summary: named(job.summary),
    outIsScratch: job.flags.out === undefined,
    script_seed: seed,
    journal,
  };
}

/** Runs a script on each engine. Returns 1 if their recordings differ, and else the script's own status. */
export async function runOnBoth(job: Job): Promise<number> {
  const seed = job.flags.seed ?? randomInt(SEEDS);
  const scratch = mkdtempSync(join(tmpdir(), "vspin-"));
  try {
    const runs = [];
    for (const engine of ["fast", "arm"] as const) {
      const own = jobFor(engine, job, seed, scratch);
      runs.push({ engine, journal: own.journal as string, run: await prepare(engine, own) });
    }
    let failure = 0;
    for (const { engine, run } of runs) {
      process.stderr.write(`vspin: running on ${NAMES[engine]}.\n`);
      const status = await run();
      if (status > SIGNALLED) return status;
      if (status !== 0)
        process.stderr.write(`vspin: on ${NAMES[engine]} the script ended with status ${status}.\n`);
      failure ||= status;
    }
    const verdict = compareJournals(runs.map(({ journal }) => journal));
    process.stderr.write(`${verdictLine(verdict)}\n`);
    return verdict.difference ? 1 : failure;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
