import { availableParallelism } from "node:os";
import { SpinBudget } from "./spin-budget.ts";

/** 32-bit words from one thread's flags to the next's, so that no two share a cache line or its twin. */
const STRIDE = 32;
const ARRIVED = 0;
const SLEEPERS = 1;
const LOOKS_PER_CLOCK_READING = 32;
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
  /** None where threads outnumber CPUs. */
  private readonly budget: SpinBudget | undefined;
  private round = 0;

  constructor(shared: SharedArrayBuffer, thread: number, threads: number) {
    this.flags = new Int32Array(shared, 0, barrierBytes(threads) / 4);
    this.thread = thread;
    this.threads = threads;
    this.budget = threads > availableParallelism() ? undefined : new SpinBudget();
  }

  arrive(): void {
    this.round = (this.round + 1) | 0;
    const own = (this.thread + 1) * STRIDE;
    Atomics.store(this.flags, own + ARRIVED, this.round);
    if (Atomics.load(this.flags, own + SLEEPERS) > 0) Atomics.notify(this.flags, own + ARRIVED);
  }

  /** Returns once all threads have arrived as often as this one. */
  wait(spins = true): void {
    this.waitForAll((this.round - 1) | 0, spins, Infinity);
  }

  /** For threads that take turns: returns once the others have arrived once more than this one. */
  waitForReply(spins: boolean, mostMs: number): void {
    this.waitForAll(this.round, spins, mostMs);
  }

  private waitForAll(before: number, spins: boolean, mostMs: number): void {
    for (let other = 0; other < this.threads; other++) {
      if (other !== this.thread) this.waitFor((other + 1) * STRIDE, before, spins, mostMs);
    }
  }

  private waitFor(other: number, before: number, spins: boolean, mostMs: number): void {
    const { flags } = this;
    if (Atomics.load(flags, other + ARRIVED) !== before) return;
    if (spins && this.budget && this.spin(other, before, this.budget)) return;
    Atomics.add(flags, other + SLEEPERS, 1);
    // Naps are counted and not timed, so that a process which was suspended does not give up on waking.
    for (let naps = 0; Atomics.load(flags, other + ARRIVED) === before; naps++) {
      if (Atomics.load(flags, 0) !== 0 || naps * ABORT_CHECK_MS > mostMs)
        throw new Error("Another thread of the run has failed.");
      Atomics.wait(flags, other + ARRIVED, before, ABORT_CHECK_MS);
    }
    Atomics.sub(flags, other + SLEEPERS, 1);
  }

  private spin(other: number, before: number, budget: SpinBudget): boolean {
    const start = performance.now();
    const end = start + budget.spinMs(start);
    let now = start;
    let hasArrived = false;
    for (; !hasArrived && now < end; now = performance.now()) {
      for (let look = 0; !hasArrived && look < LOOKS_PER_CLOCK_READING; look++)
        hasArrived = Atomics.load(this.flags, other + ARRIVED) !== before;
    }
    budget.spun(now - start);
    return hasArrived;
  }
}
