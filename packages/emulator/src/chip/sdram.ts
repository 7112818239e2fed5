import type { Mapping } from "@vspin/mapper";
import { type BoardJob, tickSeconds } from "../context.ts";
import type { Load } from "../types.ts";
import { Gauges } from "./gauges.ts";

/** How many chips, from the first, it takes to include every one with a core in use. */
export function usedChips({ cores }: Mapping): number {
  return cores.reduce((most, { chip }) => Math.max(most, chip + 1), 0);
}

/** The 32-bit words that a chip's SDRAM can move in one tick. */
export function sdramWordsPerTick(job: BoardJob): number {
  return (job.mapping.machine.costs.sdramBytesPerS * tickSeconds(job)) / 4;
}

/** The load on each chip's SDRAM. A chip's cores may be on different threads, so it is added up outside them. */
export class SdramLoad {
  private readonly chips: number;
  private readonly capacity: number;
  private readonly words: Float64Array;
  private readonly gauges: Gauges;
  private ticks = 0;

  constructor(job: BoardJob) {
    this.chips = usedChips(job.mapping);
    this.capacity = sdramWordsPerTick(job);
    this.words = new Float64Array(job.mapping.machine.chips.length);
    this.gauges = new Gauges(this.words.length);
  }

  /** Each part is one thread's words over the same ticks, by tick and then chip. */
  add(parts: Uint32Array[]): void {
    for (let at = 0; at < parts[0].length; this.ticks++) {
      for (let chip = 0; chip < this.chips; chip++, at++) {
        let words = 0;
        for (let part = 0; part < parts.length; part++) words += parts[part][at];
        if (words === 0 && this.gauges.backlog[chip] === 0) continue;
        this.words[chip] += words;
        this.gauges.charge(chip, this.ticks, words / this.capacity);
      }
    }
  }

  reset(): void {
    this.gauges.clearBacklog();
  }

  load(chip: number): Load {
    return this.gauges.load(chip, this.words[chip] / this.capacity / Math.max(1, this.ticks));
  }
}
