/** A wait this short is part of the work's uneven split, and spinning through it is never held against a thread. */
const FREE_MS = 0.25;
/** Long enough for the operating system to notice two busy threads on one CPU, and to move one. */
const MOST_CREDIT_MS = 24;
/** The share of its time that a thread may spin away in longer waits. */
const REFILL = 0.125;
const BRIEF_MS = 0.002;

/**
 * How long a thread spins before it sleeps. Sleeping early is a trap: a woken thread is often put on its waker's CPU,
 * and from then on the two take turns there while another CPU idles. Spinning long wastes a CPU that is in demand.
 * So a thread spins long until it has used up a credit, and then only briefly until the credit is back.
 */
export class Patience {
  private creditMs = MOST_CREDIT_MS;
  private isSaving = false;
  private lastMs = 0;

  /** For a wait that starts at `nowMs`. */
  spinMs(nowMs: number): number {
    this.creditMs = Math.min(MOST_CREDIT_MS, this.creditMs + REFILL * (nowMs - this.lastMs));
    this.lastMs = nowMs;
    if (this.creditMs === MOST_CREDIT_MS) this.isSaving = false;
    return this.isSaving ? BRIEF_MS : FREE_MS + this.creditMs;
  }

  spun(ms: number): void {
    this.creditMs -= Math.max(0, ms - FREE_MS);
    if (this.creditMs <= 0) this.isSaving = true;
  }
}
