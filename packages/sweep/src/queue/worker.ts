import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, rmSync } from "node:fs";
import { mkdir, readFile, stat, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { temporaryPath } from "@vspin/base";
import { Worker } from "bullmq";
import { isUsersError } from "../job.ts";
import { RunPool } from "../pool.ts";
import type { WorkerOptions } from "../types.ts";
import { connect, QUEUE_NAME } from "./connection.ts";
import { LARGEST_MESSAGE_BYTES, type Reply, readRequest } from "./messages.ts";

/** Runs are on other threads, so locks are renewed on time and can be short: a dead worker's jobs soon move on. */
const STALLS = { lockDuration: 10_000, stalledInterval: 2000, maxStalledCount: 5 };

/** Takes runs from a queue until the signal comes, finishes those under way, and returns how many it made. */
export async function serveQueue(url: string, { threads, signal, onNotice }: WorkerOptions): Promise<number> {
  const { redis, name } = await connect(url);
  const pool = new RunPool(threads);
  const scratch = temporaryPath(tmpdir());
  mkdirSync(scratch, { mode: 0o700 });
  const clean = () => rmSync(scratch, { recursive: true, force: true });
  process.on("exit", clean);
  const worker = new Worker(QUEUE_NAME, (job) => reply(job.data, pool, scratch), {
    connection: redis,
    concurrency: pool.threads,
    runRetryDelay: 1000,
    ...STALLS,
  });
  let made = 0;
  let isUp = true;
  const report = (up: boolean, message: string) => {
    if (up !== isUp && !signal.aborted) onNotice(message);
    isUp = up;
  };
  redis.on("close", () => report(false, `Lost ${name}; waiting for it to return.`));
  redis.on("ready", () => report(true, `${name} is back.`));
  worker.on(
    "error",
    (error) => redis.status === "ready" && error.name === "ReplyError" && onNotice(error.message),
  );
  worker.on("active", (job) => onNotice(`Started ${job.id}`));
  worker.on("completed", () => made++);
  worker.on("failed", (job, error) => onNotice(`Failed ${job?.id}: ${error.message}`));
  onNotice(`Taking runs from ${name}, ${pool.threads} at a time. Ctrl-C ends after those under way.`);

  if (!signal.aborted) await once(signal, "abort");
  // Without Redis no result could be delivered, so there is nothing to wait for.
  await worker.close(redis.status !== "ready");
  redis.disconnect();
  await pool.close();
  process.off("exit", clean);
  clean();
  return made;
}

/** A job's own mistake is its result. Any other fault is thrown, for BullMQ to try the job again. */
async function reply(data: unknown, pool: RunPool, scratch: string): Promise<Reply> {
  const out = join(scratch, randomUUID());
  try {
    const { keepRun, ...job } = readRequest(data);
    // Systems clear out old temporary folders, and a worker may have waited for weeks.
    if (keepRun) await mkdir(scratch, { recursive: true, mode: 0o700 });
    const outcome = await pool.run(job, keepRun ? out : undefined);
    if (!keepRun || "error" in outcome) return { outcome };
    if ((await stat(out)).size <= LARGEST_MESSAGE_BYTES)
      return { outcome, runFile: await readFile(out, "base64") };
    return { outcome: { error: "the run file is too large for a queue. Record less, or run it in shards." } };
  } catch (error) {
    if (isUsersError(error)) return { outcome: { error: error.message } };
    throw error;
  } finally {
    await unlink(out).catch(() => {});
  }
}
