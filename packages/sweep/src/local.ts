import { mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Task } from "./job.ts";
import { RunPool } from "./pool.ts";
import type { SweepOptions } from "./types.ts";

/** Makes the runs on this host's threads, until they are done or the signal comes. */
export async function runLocally(tasks: AsyncIterable<Task>, options: SweepOptions): Promise<void> {
  const { threads, keepRuns, signal } = options;
  const pool = new RunPool(threads);
  // A thread that is ended in mid-run cannot remove its half-written file.
  const scratch = keepRuns && mkdtempSync(join(keepRuns, ".vspin-"));
  let closing: Promise<void> | undefined;
  const stop = () => {
    closing ??= pool.close();
  };
  const work = async () => {
    for await (const { id, job, runFile, finish } of tasks) {
      if (closing || signal?.aborted) return;
      const out = scratch && join(scratch, id);
      const outcome = await pool
        .run(job, out)
        .catch((error: Error) => ({ error: `vspin failed: ${error.message}` }));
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
