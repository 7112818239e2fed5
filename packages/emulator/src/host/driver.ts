import type { Workers } from "@vspin/runtime";
import type { BoardJob } from "../context.ts";
import type { Batch, BoardThread } from "./board-thread.ts";

/**
 * The host time that a batch should take: how soon a stop is heard, and how much recording piles up. The end of each
 * wakes the calling thread, which on a full host holds up a worker, and with it all the others.
 */
const BATCH_MS = 50;
const WATCHED_BATCH_MS = 20;
const FIRST_BATCH_TICKS = 16;
/** The threads always have their next batch waiting, so they never wait for the calling thread. */
const BATCHES_AHEAD = 2;
/** Ticks are counted in 31 bits. */
const LAST_TICK = 2 ** 31 - 1;

/** Feeds a run to the threads in short batches, between which it can pause or stop. */
export class Driver {
  /** The host time spent running, pauses left out. */
  seconds = 0;
  private readonly workers: Workers<BoardThread>;
  private readonly windowTicks: number;
  private readonly batchMs: number;
  private readonly onBatch: (ticks: number, results: Batch[]) => Promise<void>;
  private batchTicks = FIRST_BATCH_TICKS;
  private stopping = false;
  private paused: { until: Promise<void>; end(): void } | undefined;

  constructor(workers: Workers<BoardThread>, job: BoardJob, onBatch: Driver["onBatch"]) {
    this.workers = workers;
    this.windowTicks = job.windowTicks;
    this.batchMs = job.frames || job.paced ? WATCHED_BATCH_MS : BATCH_MS;
    this.onBatch = onBatch;
  }

  /** Runs from tick `start` up to `end`, and returns whether it got there. */
  async run(start: number, end: number): Promise<boolean> {
    this.stopping = false;
    const last = Math.min(end, LAST_TICK);
    let tick = start;
    while (tick < last && !this.stopping) {
      if (this.paused) await this.paused.until;
      else tick = await this.runUnbroken(tick, last);
    }
    await this.workers.call("flush");
    return tick === end;
  }

  private async runUnbroken(start: number, end: number): Promise<number> {
    const ahead: { ticks: number; results: Promise<Batch[]> }[] = [];
    let asked = start;
    let before = performance.now();
    for (;;) {
      while (ahead.length < BATCHES_AHEAD && asked < end && !this.stopping && !this.paused) {
        // Batches end where windows do, so that their length, which depends on the host, changes nothing.
        const until = Math.min(
          end,
          Math.ceil((asked + this.batchTicks) / this.windowTicks) * this.windowTicks,
        );
        const results = this.workers.call("advance", until - asked, asked === start);
        // A failure is thrown once, by the first batch to be awaited.
        results.catch(() => undefined);
        ahead.push({ ticks: until - asked, results });
        asked = until;
      }
      const next = ahead.shift();
      if (!next) return asked;
      await this.onBatch(next.ticks, await next.results);
      const now = performance.now();
      const fitting = Math.floor((next.ticks * this.batchMs) / (now - before));
      this.batchTicks = Math.max(1, Math.min(fitting, 2 * this.batchTicks));
      this.seconds += (now - before) / 1000;
      before = now;
    }
  }

  stop(): void {
    this.stopping = true;
    this.resume();
  }

  pause(): void {
    if (this.paused) return;
    let end = (): void => undefined;
    const until = new Promise<void>((resolve) => {
      end = resolve;
    });
    this.paused = { until, end };
  }

  resume(): void {
    this.paused?.end();
    this.paused = undefined;
  }
}
