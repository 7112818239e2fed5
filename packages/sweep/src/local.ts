import { mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { explained, InputError, temporaryPath } from "@vspin/base";
import { ATTEMPTS, HOST_FAULT, type Outcome, type Task, UNWRITABLE } from "./job.ts";
import { RunPool } from "./pool.ts";
import type { SweepOptions } from "./types.ts";

function scratchIn(folder: string): string {
  const scratch = temporaryPath(folder);
  try {
    mkdirSync(scratch);
  } catch (error) {
    throw explained(error, folder, "write");
  }
  return scratch;
}

/** Makes the runs on this host's threads, until they are done or the signal comes. */
export async function runLocally(tasks: AsyncIterable<Task>, options: SweepOptions): Promise<void> {
  const { threads, keepRuns, signal, onNotice } = options;
  // A thread that is ended in mid-run cannot remove its half-written file.
  const scratch = keepRuns && scratchIn(keepRuns);
  const pool = new RunPool(threads);
  let closing: Promise<void> | undefined;
  const stop = () => {
    closing ??= pool.close();
  };
  const outcomeOf = async ({ job, runFile }: Task, out?: string): Promise<Outcome> => {
    for (let attempt = 1; ; attempt++) {
      try {
        return await pool.run(job, out);
      } catch (error) {
        const { message, cause } = error as Error;
        // The other runs would meet the same disk.
        if (runFile && cause === UNWRITABLE) throw new InputError(runFile, message);
        if (closing || attempt === ATTEMPTS) return { error: HOST_FAULT + message };
        onNotice?.(`A run failed (${message}), and is made again.`);
      }
    }
  };
  const work = async () => {
    for await (const task of tasks) {
      const { id, runFile, finish } = task;
      if (closing || signal?.aborted) return;
      const out = scratch && join(scratch, id);
      const outcome = await outcomeOf(task, out);
      if (closing) return;
      if (out && runFile && "figures" in outcome) renameSync(out, runFile);
      finish(outcome);
    }
  };
  signal?.addEventListener("abort", stop);
  try {
    // Twice as many as threads, so that each thread finds its next run waiting.
    await Promise.all(Array.from({ length: 2 * pool.threads }, work));
  } finally {
    signal?.removeEventListener("abort", stop);
    stop();
    await closing;
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}
