import type { ArrayPopulation, Lists } from "@vspin/network";
import { neuronOf, type Slice } from "../context.ts";
import type { SpikeLog } from "../recording/spike-log.ts";
import type { AppGroup, Change } from "./core-app.ts";
import { listOf, NEVER, SourceCore, type SpikeSource } from "./source-cores.ts";

/** The board works in whole microseconds, and rounds a time between ticks up. */
function spikeTick(ms: number, timestepMs: number, laterMs = 0): number {
  return Math.ceil(
    (Math.floor(1000 * ms) + Math.round(1000 * laterMs)) / (Math.round(timestepMs * 1e9) / 1e6),
  );
}

class ArraySource implements SpikeSource {
  due = NEVER;
  private readonly times: Float64Array;
  private readonly timestepMs: number;
  private readonly repeatMs: number | undefined;
  private next = -1;

  /** Times before `tick` are past, and never fire. */
  constructor(times: Float64Array, timestepMs: number, tick: number, repeatMs?: number) {
    this.repeatMs = repeatMs;
    this.times = times;
    this.timestepMs = timestepMs;
    do this.advance();
    while (this.due < tick);
  }

  fire(tick: number): number {
    let count = 0;
    for (; this.due <= tick; count++) this.advance();
    return count;
  }

  private advance(): void {
    const { times, timestepMs, repeatMs } = this;
    const next = ++this.next;
    if (next < times.length) this.due = spikeTick(times[next], timestepMs);
    else if (repeatMs === undefined || times.length === 0) this.due = NEVER;
    else
      this.due = spikeTick(
        times[next % times.length],
        timestepMs,
        Math.floor(next / times.length) * repeatMs,
      );
  }
}

export class ArrayGroup implements AppGroup {
  readonly cores: SourceCore<ArraySource>[];
  private readonly timestepMs: number;
  private readonly repeatMs: number | undefined;
  private times: Lists;

  constructor(timestepMs: number, population: ArrayPopulation, slices: Slice[], log: SpikeLog) {
    this.cores = slices.map((slice) => new SourceCore(slice, log));
    this.timestepMs = timestepMs;
    this.repeatMs = population.repeatMs;
    this.times = population.spikeTimes;
  }

  change(change: Change, tick: number): void {
    if (change.op !== "set" || !change.spikeTimes) return;
    this.times = change.spikeTimes;
    this.load(tick);
  }

  reset(): void {
    this.load(0);
  }

  private load(tick: number): void {
    for (const core of this.cores) {
      core.load(
        (index) =>
          new ArraySource(
            listOf(this.times, neuronOf(core.slice, index)),
            this.timestepMs,
            tick,
            this.repeatMs,
          ),
      );
    }
  }
}
