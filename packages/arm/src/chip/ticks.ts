import type { TimerListener } from "./timer.ts";

/** What a core did from one beat of its timer 1 to the next. */
export interface TickUsage {
  periodCycles: number;
  count: number;
  busyCycles: number;
  worstCycles: number;
  /** Ticks in which it never slept. */
  fullCount: number;
  /** Busy cycles of each of the first 100,000 ticks. */
  cycles: Uint32Array;
}

const MOST_KEPT = 100_000;

/** Splits a core's busy time into ticks. */
export class TickAccount implements TimerListener {
  private usage!: TickUsage;
  /** The core's busy cycles at the last beat; none before the first. */
  private mark: number | undefined;
  private readonly busyAt: (time: number) => number;

  /** `busyAt` gives the core's busy cycles up to a time just past. */
  constructor(busyAt: (time: number) => number) {
    this.busyAt = busyAt;
    this.reset();
  }

  reset(): void {
    this.usage = {
      periodCycles: 0,
      count: 0,
      busyCycles: 0,
      worstCycles: 0,
      fullCount: 0,
      cycles: new Uint32Array(0),
    };
    this.mark = undefined;
  }

  restarted(): void {
    this.mark = undefined;
  }

  beat(time: number, period: number, count: number): void {
    const busy = Math.max(this.busyAt(time), this.mark ?? 0);
    if (this.mark !== undefined)
      this.add(Math.min(period, Math.round((busy - this.mark) / count)), period, count);
    this.mark = busy;
  }

  /** Ticks that were skipped, each of them like the last. */
  repeat(cycles: number, period: number, count: number): void {
    if (this.mark === undefined) return;
    this.mark += cycles * count;
    this.add(cycles, period, count);
  }

  private add(cycles: number, period: number, count: number): void {
    const { usage } = this;
    const kept = Math.min(usage.count + count, MOST_KEPT);
    if (kept > usage.cycles.length) {
      const grown = new Uint32Array(Math.min(MOST_KEPT, Math.max(64, 2 * kept)));
      grown.set(usage.cycles);
      usage.cycles = grown;
    }
    for (let tick = usage.count; tick < kept; tick++) usage.cycles[tick] = cycles;
    usage.periodCycles = period;
    usage.count += count;
    usage.busyCycles += cycles * count;
    usage.worstCycles = Math.max(usage.worstCycles, cycles);
    if (cycles >= period) usage.fullCount += count;
  }

  report(): TickUsage {
    return { ...this.usage, cycles: this.usage.cycles.slice(0, this.usage.count) };
  }
}
