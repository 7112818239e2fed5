import { BINS, binOf, quantileOf } from "./histogram.ts";

/** The system may oversleep by about this much, so the rest of a wait is spun. */
const SLEEP_MARGIN_MS = 0.15;

interface Pace {
  /** Whether ticks are held to the wall clock, at `tickMs` each, or only timed. */
  paced: boolean;
  tickMs: number;
  /** The slowest run of this many ticks is reported. */
  windowTicks: number;
}

interface PaceReport {
  slowestWindowS: number;
  /** Only when paced: how long after its deadline each tick ended. */
  lateness?: { medianMs: number; p99Ms: number; worstMs: number; ticksMissed: number };
}

/** Host time: how long ticks take on the wall clock and, in a paced run, holding them to it. */
export class Pacer {
  private readonly paced: boolean;
  private readonly tickMs: number;
  private readonly windowTicks: number;
  private readonly now: () => number;
  private readonly sleeper = new Int32Array(new SharedArrayBuffer(4));
  /** In microseconds. */
  private readonly lateness = new Uint32Array(BINS);
  private start = 0;
  private ticksSinceStart = 0;
  private windowStart = 0;
  private ticksInWindow = 0;
  private slowestWindowMs = 0;
  private pacedTicks = 0;
  private missed = 0;
  private worstMs = 0;

  constructor({ paced, tickMs, windowTicks }: Pace, now: () => number = () => performance.now()) {
    this.paced = paced;
    this.tickMs = tickMs;
    this.windowTicks = windowTicks;
    this.now = now;
  }

  /** To be called when a run starts or resumes. Deadlines count from here, so they cannot drift. */
  restart(): void {
    this.start = this.windowStart = this.now();
    this.ticksSinceStart = this.ticksInWindow = 0;
  }

  finished(ticks: number): void {
    this.ticksSinceStart += ticks;
    this.ticksInWindow += ticks;
    if (this.paced) this.holdUntil(this.start + this.ticksSinceStart * this.tickMs);
    if (this.ticksInWindow < this.windowTicks) return;
    const now = this.now();
    const took = ((now - this.windowStart) * this.windowTicks) / this.ticksInWindow;
    this.slowestWindowMs = Math.max(this.slowestWindowMs, took);
    this.windowStart = now;
    this.ticksInWindow = 0;
  }

  private holdUntil(deadline: number): void {
    const late = this.now() - deadline;
    this.pacedTicks++;
    if (late > 0) {
      this.missed++;
      this.worstMs = Math.max(this.worstMs, late);
      this.lateness[binOf(1000 * late)]++;
      return;
    }
    if (-late > SLEEP_MARGIN_MS) Atomics.wait(this.sleeper, 0, 0, -late - SLEEP_MARGIN_MS);
    while (this.now() < deadline);
  }

  report(): PaceReport {
    const slowestWindowS = this.slowestWindowMs / 1000;
    if (!this.paced) return { slowestWindowS };
    const { worstMs } = this;
    const quantile = (q: number): number =>
      Math.min(worstMs, quantileOf((bin) => this.lateness[bin], q, this.pacedTicks) / 1000);
    return {
      slowestWindowS,
      lateness: { medianMs: quantile(0.5), p99Ms: quantile(0.99), worstMs, ticksMissed: this.missed },
    };
  }
}
