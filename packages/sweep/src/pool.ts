import { availableParallelism } from "node:os";
import { Piscina } from "piscina";
import type { Job, Outcome } from "./job.ts";

/** Threads that each make one run at a time. They start when there is work, and stay for their kernels' sake. */
export class RunPool {
  readonly threads: number;
  private readonly pool: Piscina<{ job: Job; out?: string }, Outcome>;

  constructor(threads = availableParallelism()) {
    this.threads = threads;
    // Through dist/, so that it is also found from the sources, under a test runner.
    const filename = new URL("../dist/thread.js", import.meta.url).href;
    this.pool = new Piscina({
      filename,
      minThreads: 0,
      maxThreads: threads,
      idleTimeout: Number.POSITIVE_INFINITY,
    });
    // Only a thread that dies between runs is reported here, and the pool starts another when it needs one.
    this.pool.on("error", () => {});
  }

  /** Writes the run file to `out`, if given. Rejects if the fault is not the job's, as when its thread dies. */
  run(job: Job, out?: string): Promise<Outcome> {
    return this.pool.run({ job, out });
  }

  /** Ends the runs that are under way. */
  close(): Promise<void> {
    return this.pool.destroy();
  }
}
