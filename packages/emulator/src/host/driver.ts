import type { Workers } from "@vspin/runtime";
import type { Job } from "../context.ts";
import type { Engine, Stretch } from "./board-thread.ts";

/**
 * The host time that a stretch should take: how soon a stop is heard, and how much recording piles up. The end of each
 * wakes the calling thread, which on a full host holds up a worker, and with it all the others.
 */
const STRETCH_MS = 50;
const WATCHED_STRETCH_MS = 20;
const FIRST_STRETCH_TICKS = 16;
/** The threads always have their next stretch waiting, so they never wait for the calling thread. */
const STRETCHES_AHEAD = 2;
/** Ticks are counted in 31 bits. */
const LAST_TICK = 2 ** 31 - 1;

/** Feeds a run to the threads in short stretches, between which it can pause or stop. */
export class Driver {
  /** The host time spent running, pauses left out. */
  seconds = 0;
  private readonly workers: Workers<Engine>;
  private readonly windowTicks: number;
  private readonly stretchMs: number;
  private readonly onStretch: (ticks: number, results: Stretch[]) => Promise<void>;
  private stretchTicks = FIRST_STRETCH_TICKS;
  private stopping = false;
  private paused: { until: Promise<void>; end(): void } | undefined;

  constructor(workers: Workers<Engine>, job: Job, onStretch: Driver["onStretch"]) {
    this.workers = workers;
    this.windowTicks = job.windowTicks;
    this.stretchMs = job.frames || job.paced ? WATCHED_STRETCH_MS : STRETCH_MS;
    this.onStretch = onStretch;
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
    const ahead: { ticks: number; results: Promise<Stretch[]> }[] = [];
    let asked = start;
    let before = performance.now();
    for (;;) {
      while (ahead.length < STRETCHES_AHEAD && asked < end && !this.stopping && !this.paused) {
        // Stretches end where windows do, so that their length, which depends on the host, changes nothing.
        const until = Math.min(
          end,
          Math.ceil((asked + this.stretchTicks) / this.windowTicks) * this.windowTicks,
        );
        const results = this.workers.call("advance", until - asked, asked === start);
        // A failure is thrown once, by the first stretch to be awaited.
        results.catch(() => undefined);
        ahead.push({ ticks: until - asked, results });
        asked = until;
      }
      const next = ahead.shift();
      if (!next) return asked;
      await this.onStretch(next.ticks, await next.results);
      const now = performance.now();
      const fitting = Math.floor((next.ticks * this.stretchMs) / (now - before));
      this.stretchTicks = Math.max(1, Math.min(fitting, 2 * this.stretchTicks));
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
