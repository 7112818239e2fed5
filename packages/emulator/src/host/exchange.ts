import { CORE_KINDS } from "@vspin/mapper";
import { Barrier, barrierBytes } from "@vspin/runtime";
import type { BoardJob, SpikeSink, TickSpikes } from "../context.ts";
import { MOST_QUEUED_UPDATES } from "../timing/core-schedule.ts";

const NO_KEY = 2 ** 31 - 1;

type Shape = Pick<BoardJob, "mapping" | "threads" | "threadOf" | "windowTicks" | "timing">;

/** Words in each thread's page: where each tick's spikes end, then room for every neuron to fire in every tick. */
function pageWords({ mapping, threads, threadOf, windowTicks, timing }: Shape): number[] {
  const words = new Array<number>(threads).fill(windowTicks + 32);
  const updates = timing === "board" ? MOST_QUEUED_UPDATES + 1 : windowTicks;
  for (const [index, { kind, first, last }] of mapping.cores.entries()) {
    if (CORE_KINDS[kind].fires) words[threadOf[index]] += 2 * updates * (last - first + 1);
  }
  return words;
}

export function exchangeBytes(shape: Shape): number {
  return barrierBytes(shape.threads) + 2 * 4 * pageWords(shape).reduce((sum, words) => sum + words, 0);
}

/**
 * Spikes as pairs of key and count, passed between threads once per window. Each thread has two pages,
 * so that it can fill one while slower threads still read the other.
 */
export class Exchange implements SpikeSink, TickSpikes {
  /** After `read`: one tick's pairs from all threads, by ascending key, from `start` up to `end`. */
  spikes: Uint32Array;
  start = 0;
  end = 0;
  private readonly pages: Uint32Array[][];
  private readonly barrier: Barrier | undefined;
  private readonly thread: number;
  private readonly windowTicks: number;
  private readonly cursors: Uint32Array;
  private readonly merged: Uint32Array;
  private writing: Uint32Array;
  private reading: Uint32Array[];
  private side = 0;
  private next: number;

  constructor(job: BoardJob, thread: number) {
    const buffer = job.exchange ?? new ArrayBuffer(exchangeBytes(job));
    const words = pageWords(job);
    let offset = barrierBytes(job.threads);
    this.pages = [0, 1].map(() =>
      words.map((length) => {
        offset += 4 * length;
        return new Uint32Array(buffer, offset - 4 * length, length);
      }),
    );
    this.barrier = job.exchange && new Barrier(job.exchange, thread, job.threads);
    this.thread = thread;
    this.windowTicks = job.windowTicks;
    this.cursors = new Uint32Array(job.threads);
    this.merged = new Uint32Array(
      2 * job.mapping.network.populations.reduce((sum, { size }) => sum + size, 0),
    );
    this.spikes = this.merged;
    this.writing = this.pages[0][thread];
    this.reading = this.pages[1];
    this.next = job.windowTicks;
  }

  write(key: number, count: number): void {
    this.writing[this.next++] = key;
    this.writing[this.next++] = count;
  }

  /** `offset` is the tick within the window. */
  endTick(offset: number): void {
    this.writing[offset] = this.next;
  }

  /** Tells the other threads that this one's window is written. */
  publish(): void {
    this.barrier?.arrive();
  }

  /** Waits until every thread has published its window, which can then be read. */
  swap(): void {
    this.barrier?.wait();
    this.reading = this.pages[this.side];
    this.side ^= 1;
    this.writing = this.pages[this.side][this.thread];
    this.next = this.windowTicks;
  }

  read(offset: number): void {
    const { reading, cursors } = this;
    let filled = 0;
    for (let thread = 0; thread < reading.length; thread++) {
      const page = reading[thread];
      cursors[thread] = offset === 0 ? this.windowTicks : page[offset - 1];
      if (page[offset] === cursors[thread] && (filled > 0 || thread + 1 < reading.length)) continue;
      filled++;
      this.spikes = page;
      this.start = cursors[thread];
      this.end = page[offset];
    }
    if (filled > 1) this.merge(offset);
  }

  /** The order of arrival decides which add saturates, so it must not depend on the threads. */
  private merge(offset: number): void {
    const { reading, cursors, merged } = this;
    let length = 0;
    for (;;) {
      let lowest = -1;
      let lowestKey = NO_KEY;
      let nextKey = NO_KEY;
      for (let thread = 0; thread < reading.length; thread++) {
        const key = cursors[thread] < reading[thread][offset] ? reading[thread][cursors[thread]] : NO_KEY;
        nextKey = Math.min(nextKey, Math.max(key, lowestKey));
        if (key >= lowestKey) continue;
        lowest = thread;
        lowestKey = key;
      }
      if (lowest < 0) break;
      // A thread's keys come in long stretches.
      const page = reading[lowest];
      let at = cursors[lowest];
      for (const end = page[offset]; at < end && page[at] < nextKey; at += 2) {
        merged[length++] = page[at];
        merged[length++] = page[at + 1];
      }
      cursors[lowest] = at;
    }
    this.spikes = merged;
    this.start = 0;
    this.end = length;
  }
}
