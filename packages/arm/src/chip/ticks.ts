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
  /** Of those, the cycles in which it only watched a timer, as a core does that waits without sleeping. */
  polled: Uint32Array;
}

const MOST_KEPT = 100_000;
/** The longest turn of a loop that counts as doing nothing but read a timer. */
const LONGEST_POLL = 64;

/** Splits a core's busy time into ticks. */
export class TickAccount implements TimerListener {
  private usage!: TickUsage;
  /** The core's busy cycles at the last beat; none before the first. */
  private mark: number | undefined;
  private readonly poll = { at: 0, turn: 0, isCounted: false, cycles: 0 };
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
      polled: new Uint32Array(0),
    };
    this.mark = undefined;
  }

  restarted(): void {
    this.mark = undefined;
  }

  /** Reads of a timer's count that follow each other closely, and evenly, are a wait. */
  countRead(now: number): void {
    const { poll } = this;
    const turn = now - poll.at;
    const isWaiting = turn === poll.turn && turn <= LONGEST_POLL;
    if (isWaiting) poll.cycles += poll.isCounted ? turn : 2 * turn;
    poll.at = now;
    poll.turn = turn;
    poll.isCounted = isWaiting;
  }

  beat(time: number, period: number, count: number): void {
    const busy = Math.max(this.busyAt(time), this.mark ?? 0);
    if (this.mark !== undefined)
      this.add(Math.min(period, Math.round((busy - this.mark) / count)), period, count);
    this.mark = busy;
    this.poll.cycles = 0;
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
      for (const name of ["cycles", "polled"] as const) {
        const grown = new Uint32Array(Math.min(MOST_KEPT, Math.max(64, 2 * kept)));
        grown.set(usage[name]);
        usage[name] = grown;
      }
    }
    usage.cycles.fill(cycles, usage.count, kept);
    usage.polled.fill(Math.min(cycles, this.poll.cycles / count), usage.count, kept);
    usage.periodCycles = period;
    usage.count += count;
    usage.busyCycles += cycles * count;
    usage.worstCycles = Math.max(usage.worstCycles, cycles);
    if (cycles >= period) usage.fullCount += count;
  }

  report(): TickUsage {
    const { cycles, polled, count } = this.usage;
    return { ...this.usage, cycles: cycles.slice(0, count), polled: polled.slice(0, count) };
  }
}
