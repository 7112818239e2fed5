import type { WorkerOptions } from "./types.ts";

export { mergeTables } from "./merge.ts";
export { parseAxis, readPoints } from "./points.ts";
export { runSweep } from "./sweep.ts";
export type * from "./types.ts";

/** Takes runs from the queue at `url` until the signal comes, and returns how many it made. */
export async function runWorker(url: string, options: WorkerOptions): Promise<number> {
  const { serveQueue } = await import("./queue/worker.ts");
  return serveQueue(url, options);
}
