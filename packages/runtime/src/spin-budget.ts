/** A wait this short is part of the work's uneven split, and spinning through it is never held against a thread. */
const FREE_MS = 0.25;
/** Long enough for the operating system to notice two busy threads on one CPU, and to move one. */
const LONGEST_SPIN_MS = 12;
const MOST_CREDIT_MS = 36;
/** The share of its time that a thread may spin away in longer waits. Taking turns on one CPU would lose as much. */
const REFILL = 0.5;
const BRIEF_MS = 0.002;
const SHORTEST_REST_MS = 50;
const LONGEST_REST_MS = 1600;

/**
 * How long a thread spins before it sleeps. Sleeping early is a trap: waking a CPU can take longer than many ticks, and
 * a woken thread is often put on its waker's CPU, where the two then take turns. But spinning for a partner that has no
 * CPU gets nowhere. So a thread spins until it has used up a credit, and then rests: for longer each time in a row.
 */
export class SpinBudget {
  private creditMs = MOST_CREDIT_MS;
  private lastMs = 0;
  private restMs = SHORTEST_REST_MS;
  private restEndMs = Number.NEGATIVE_INFINITY;

  /** For a wait that starts at `nowMs`. */
  spinMs(nowMs: number): number {
    this.creditMs = Math.min(MOST_CREDIT_MS, this.creditMs + REFILL * (nowMs - this.lastMs));
    this.lastMs = nowMs;
    return nowMs < this.restEndMs ? BRIEF_MS : LONGEST_SPIN_MS;
  }

  spun(ms: number): void {
    this.creditMs -= Math.max(0, ms - FREE_MS);
    if (this.creditMs > 0) return;
    const isInARow = this.lastMs - this.restEndMs < 4 * MOST_CREDIT_MS;
    this.restMs = isInARow ? Math.min(LONGEST_REST_MS, 2 * this.restMs) : SHORTEST_REST_MS;
    this.restEndMs = this.lastMs + ms + this.restMs;
    this.creditMs = MOST_CREDIT_MS;
  }
}
