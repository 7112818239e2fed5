import type { Lists } from "@vspin/network";
import { type Slice, sizeOf } from "../context.ts";
import type { SpikeLog } from "../recording/spike-log.ts";
import type { CoreApp } from "./core-app.ts";

export const NEVER = Number.POSITIVE_INFINITY;

export interface SpikeSource {
  /** The next tick in which it must be asked. */
  due: number;
  /** Returns the number of spikes in `tick`, and moves `due` on. */
  fire(tick: number): number;
}

/** A core of spike sources. It looks at a source only in the ticks that the source asks for. */
export class SourceCore<Source extends SpikeSource> implements CoreApp {
  readonly localCore: number;
  readonly slice: Slice;
  sources: Source[] = [];
  private readonly log: SpikeLog;
  private due = 0;

  constructor(slice: Slice, log: SpikeLog) {
    this.localCore = slice.localCore;
    this.slice = slice;
    this.log = log;
  }

  /** `make` gets each source's position on the core. */
  load(make: (index: number) => Source): void {
    this.sources = Array.from({ length: sizeOf(this.slice) }, (_, index) => make(index));
    this.wake();
  }

  /** To be called after bringing a source's `due` forward. */
  wake(): void {
    this.due = 0;
  }

  update(tick: number): void {
    if (tick < this.due) return;
    const { sources } = this;
    let due = NEVER;
    for (let index = 0; index < sources.length; index++) {
      const source = sources[index];
      if (source.due <= tick) {
        const count = source.fire(tick);
        if (count > 0) this.log.fire(this.slice.first + index, count);
      }
      if (source.due < due) due = source.due;
    }
    this.due = due;
  }
}

export function listOf({ offsets, values }: Lists, neuron: number): Float64Array {
  const list = offsets.length === 2 ? 0 : neuron;
  return values.subarray(offsets[list], offsets[list + 1]);
}
