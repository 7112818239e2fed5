import { randomInt } from "node:crypto";
import type { Launch } from "./launch.ts";

// What the process behind a Python script needs, whichever engine it runs.

const WATCH_MS = 500;
export const SEEDS = 2 ** 32;

/** Empty in a notebook. */
export function readLaunch(): Partial<Launch> {
  return JSON.parse(process.env.VSPIN_PYNN_LAUNCH ?? "{}");
}

/** Each `setup` of a script takes the next seed: its trials differ, and the first seed repeats them all. */
export function createSeeds(): (first: number | undefined) => number {
  const drawn = randomInt(SEEDS);
  let setups = 0;
  return (first) => ((first ?? drawn) + setups++) % SEEDS;
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/**
 * Resolves when Python has gone though its forked children hold the pipe open. If the `vspin pynn` that
 * started Python is killed, Python is ended from here.
 */
export function abandoned(): Promise<void> {
  const python = process.ppid;
  const { launcher } = readLaunch();
  return new Promise((resolve) => {
    setInterval(() => {
      if (process.ppid !== python || !isAlive(python)) resolve();
      else if (launcher !== undefined && !isAlive(launcher)) process.kill(python);
    }, WATCH_MS);
  });
}

/** The reply to a request: what `work` returns, or its error by name. */
export async function replyTo(id: number, work: () => unknown): Promise<object> {
  try {
    return { id, result: (await work()) ?? null };
  } catch (error) {
    const { name, message, stack } = error as Error;
    const ours = name !== "InputError" && name !== "FitError";
    return { id, error: name, message: ours ? `vspin failed: ${stack}` : message };
  }
}
