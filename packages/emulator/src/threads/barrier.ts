import { availableParallelism } from "node:os";

/** 32-bit words from one thread's flags to the next's, so that no two share a cache line or its twin. */
const STRIDE = 32;
const ARRIVED = 0;
const SLEEPERS = 1;
/** Longer than falling asleep and being woken takes on a busy host. */
const MOST_SPIN_MS = 0.25;
const LEAST_SPIN_MS = 0.002;
const LOOKS_PER_CLOCK_READING = 32;
/** How often a thread that has given up spinning tries it again. */
const RETRY_EVERY = 512;
const ABORT_CHECK_MS = 100;

export function barrierBytes(threads: number): number {
  return (threads + 1) * STRIDE * 4;
}

/** Makes every thread that waits, or comes to wait, throw. */
export function abortBarrier(shared: SharedArrayBuffer): void {
  Atomics.store(new Int32Array(shared), 0, 1);
}

/** Holds each thread until all have arrived. It spins while that pays, and otherwise sleeps. */
export class Barrier {
  private readonly flags: Int32Array;
  private readonly thread: number;
  private readonly threads: number;
  private readonly mostSpinMs: number;
  private spinMs: number;
  private round = 0;

  constructor(shared: SharedArrayBuffer, thread: number, threads: number) {
    this.flags = new Int32Array(shared, 0, barrierBytes(threads) / 4);
    this.thread = thread;
    this.threads = threads;
    this.mostSpinMs = threads > availableParallelism() ? 0 : MOST_SPIN_MS;
    this.spinMs = this.mostSpinMs;
  }

  pass(): void {
    const before = this.round;
    this.round = (before + 1) | 0;
    const own = (this.thread + 1) * STRIDE;
    Atomics.store(this.flags, own + ARRIVED, this.round);
    if (Atomics.load(this.flags, own + SLEEPERS) > 0) Atomics.notify(this.flags, own + ARRIVED);
    for (let other = 0; other < this.threads; other++) {
      if (other !== this.thread) this.waitFor((other + 1) * STRIDE, before);
    }
  }

  private waitFor(other: number, before: number): void {
    const { flags } = this;
    if (Atomics.load(flags, other + ARRIVED) !== before) return;
    const retry = this.round % RETRY_EVERY === 0;
    if (this.spin(other, before, retry ? this.mostSpinMs : this.spinMs)) {
      this.spinMs = Math.min(this.mostSpinMs, retry ? this.mostSpinMs : 1.25 * this.spinMs);
      return;
    }
    // Spinning in vain means that the other thread has no CPU, and may be waiting for this one's.
    this.spinMs = Math.min(this.mostSpinMs, Math.max(LEAST_SPIN_MS, this.spinMs / 2));
    Atomics.add(flags, other + SLEEPERS, 1);
    while (Atomics.load(flags, other + ARRIVED) === before) {
      if (Atomics.load(flags, 0) !== 0) throw new Error("Another thread of the run has failed.");
      Atomics.wait(flags, other + ARRIVED, before, ABORT_CHECK_MS);
    }
    Atomics.sub(flags, other + SLEEPERS, 1);
  }

  private spin(other: number, before: number, ms: number): boolean {
    for (const end = performance.now() + ms; performance.now() < end; ) {
      for (let look = 0; look < LOOKS_PER_CLOCK_READING; look++) {
        if (Atomics.load(this.flags, other + ARRIVED) !== before) return true;
      }
    }
    return false;
  }
}
