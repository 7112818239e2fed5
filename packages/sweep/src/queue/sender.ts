import { setTimeout as sleep } from "node:timers/promises";
import { InputError, writeFileSafely } from "@vspin/base";
import { VERSION } from "@vspin/simulator";
import { type JobsOptions, Queue } from "bullmq";
import { ATTEMPTS, HOST_FAULT, type Task } from "../job.ts";
import type { JobOptions, SweepOptions } from "../types.ts";
import { type Connection, connect, QUEUE_NAME } from "./connection.ts";
import { checkPortable, LARGEST_MESSAGE_BYTES, type Request, readReply } from "./messages.ts";

const POLL_MS = 100;
/** So that Redis never holds all of a large sweep. */
const MOST_SENT = { jobs: 4096, characters: 2 ** 27 };
const LONGEST_SILENCE_MS = 60_000;
const NOTICE_AFTER_MS = 2000;
const WITHDRAW_MS = 2000;
/** Results that no sweep collects are dropped after a week. */
const UNCOLLECTED = { age: 7 * 24 * 3600 };
const JOB_OPTIONS: JobsOptions = {
  attempts: ATTEMPTS,
  backoff: { type: "exponential", delay: 1000 },
  removeOnComplete: UNCOLLECTED,
  removeOnFail: UNCOLLECTED,
};

export async function openSender(url: string, options: JobOptions): Promise<Sender> {
  checkPortable(options);
  return new Sender(await connect(url));
}

/**
 * Hands runs to BullMQ and collects their results. A job's id follows from its sweep and run, and it is removed
 * only once its row is in the table, so whatever is restarted, sending it again adds nothing and loses nothing.
 */
class Sender {
  private readonly connection: Connection;
  private readonly queue: Queue<Request, unknown>;
  /** By job id. */
  private readonly pending = new Map<string, Task>();
  private answeredAt = performance.now();
  private stopped = false;

  constructor(connection: Connection) {
    this.connection = connection;
    this.queue = new Queue(QUEUE_NAME, { connection: connection.redis });
    // An outage shows as silence, which `watch` reports.
    this.queue.on("error", () => {});
  }

  async run(tasks: AsyncIterator<Task>, { signal, onNotice = () => {} }: SweepOptions): Promise<void> {
    try {
      // While Redis is away a command waits for it, so the signal is watched beside the work.
      await Promise.race([this.exchange(tasks, onNotice), this.watch(signal, onNotice)]);
    } finally {
      this.stopped = true;
    }
    await Promise.race([this.withdraw(), sleep(WITHDRAW_MS, undefined, { ref: false })]);
  }

  async close(): Promise<void> {
    this.connection.redis.disconnect();
    await this.queue.close();
  }

  private async exchange(tasks: AsyncIterator<Task>, onNotice: (message: string) => void): Promise<void> {
    const started = performance.now();
    let hasAsked = false;
    while (!this.stopped) {
      await this.take(tasks);
      if (this.pending.size === 0) return;
      await this.ask(() => this.sendMissing());
      await this.ask(() => this.collect());
      if (!hasAsked && performance.now() - started > NOTICE_AFTER_MS) {
        hasAsked = true;
        const start = `Start one with: vspin worker --queue ${this.connection.name}`;
        const workers = await this.queue.getWorkersCount().catch(() => undefined);
        if (workers === 0) onNotice(`Waiting for a worker of vspin ${VERSION}. ${start}`);
      }
      if (this.pending.size > 0) await sleep(POLL_MS);
    }
  }

  /** A refusal by a server that is up, such as for lack of memory, ends the sweep; a lost connection does not. */
  private async ask(commands: () => Promise<void>): Promise<void> {
    try {
      await commands();
      this.answeredAt = performance.now();
    } catch (error) {
      if (error instanceof InputError) throw error;
      const { name, message } = error as Error;
      if (name === "ReplyError" && !message.startsWith("LOADING")) {
        throw new InputError(
          "--queue",
          `${this.connection.name} refused: ${message}. Mend that, and run again.`,
        );
      }
      if (name !== "ReplyError" && this.connection.redis.status === "ready") throw error;
    }
  }

  private async watch(signal: AbortSignal | undefined, onNotice: (message: string) => void): Promise<void> {
    const { name, redis } = this.connection;
    let wasUp = true;
    while (!this.stopped && !signal?.aborted) {
      const isUp = redis.status === "ready";
      if (isUp !== wasUp) onNotice(isUp ? `${name} is back.` : `Lost ${name}; waiting for it to return.`);
      wasUp = isUp;
      if (performance.now() - this.answeredAt > LONGEST_SILENCE_MS) {
        const cure = "The table keeps what is done: run the same command when the server is back.";
        throw new InputError(
          "--queue",
          `${name} has not answered for ${LONGEST_SILENCE_MS / 1000} s. ${cure}`,
        );
      }
      await sleep(POLL_MS);
    }
  }

  private async take(tasks: AsyncIterator<Task>): Promise<void> {
    let characters = [...this.pending.values()].reduce((sum, { job }) => sum + job.network.length, 0);
    while (this.pending.size < MOST_SENT.jobs && characters < MOST_SENT.characters) {
      const { done, value: task } = await tasks.next();
      if (done || this.stopped) return;
      if (task.job.network.length > LARGEST_MESSAGE_BYTES) {
        task.finish({ error: "the network's lists are too long for a queue. Run it locally or in shards." });
        continue;
      }
      this.pending.set(task.runFile ? `${task.id}-kept` : task.id, task);
      characters += task.job.network.length;
    }
  }

  /** New jobs, and any that Redis has lost. */
  private async sendMissing(): Promise<void> {
    const known = new Set(
      await this.queue.getRanges(["wait", "active", "delayed", "completed", "failed"], 0, -1),
    );
    const jobs = [...this.pending]
      .filter(([id]) => !known.has(id))
      .map(([jobId, { job, runFile }]) => ({
        name: "run",
        data: { ...job, keepRun: runFile !== undefined },
        opts: { ...JOB_OPTIONS, jobId },
      }));
    if (jobs.length > 0 && !this.stopped) await this.queue.addBulk(jobs);
  }

  private async collect(): Promise<void> {
    for (const id of await this.queue.getRanges(["completed", "failed"], 0, -1)) {
      const task = this.pending.get(id);
      const job = task && (await this.queue.getJob(id));
      if (this.stopped) return;
      if (!task || !job?.finishedOn) continue;
      const { outcome, runFile } = readReply(
        job.returnvalue ?? { outcome: { error: HOST_FAULT + job.failedReason } },
      );
      if (task.runFile && runFile) writeFileSafely(task.runFile, Buffer.from(runFile, "base64"));
      this.pending.delete(id);
      task.finish(outcome);
      await job.remove();
      this.answeredAt = performance.now();
    }
  }

  /** Takes back what no worker has begun. What one has stays, for the next start of this sweep to collect. */
  private async withdraw(): Promise<void> {
    if (this.pending.size === 0) return;
    const waiting = await this.queue.getRanges(["wait", "delayed"], 0, -1);
    await Promise.all(waiting.filter((id) => this.pending.has(id)).map((id) => this.queue.remove(id)));
  }
}
