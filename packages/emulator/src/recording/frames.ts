import { UintList } from "@vspin/base";
import { firstNeurons } from "../chip/fabric.ts";
import type { ThreadContext, TickSpikes } from "../context.ts";

/** Gathers all threads' spikes into the frames of a live run. */
export class Frames {
  private readonly context: ThreadContext;
  private readonly options: NonNullable<ThreadContext["frames"]>;
  private readonly firstKeys: number[];
  private readonly watched: Uint8Array;
  private readonly spikes = new UintList();
  private spikeCounts: Uint32Array;
  private firstTick = 0;
  private ticks = 0;

  constructor(context: ThreadContext, options: NonNullable<ThreadContext["frames"]>) {
    this.context = context;
    this.options = options;
    this.firstKeys = firstNeurons(context.mapping);
    this.watched = new Uint8Array(this.firstKeys.length);
    for (const population of options.populations) this.watched[population] = 1;
    this.spikeCounts = new Uint32Array(this.firstKeys.length);
  }

  add(segment: number, tick: number, { spikes, start, end }: TickSpikes): void {
    if (this.ticks++ === 0) this.firstTick = tick;
    const { firstKeys } = this;
    let population = 0;
    for (let at = start; at < end; at += 2) {
      while (population + 1 < firstKeys.length && spikes[at] >= firstKeys[population + 1]) population++;
      this.spikeCounts[population] += spikes[at + 1];
      for (let spike = this.watched[population] * spikes[at + 1]; spike > 0; spike--) {
        this.spikes.push(tick);
        this.spikes.push(population);
        const position = spikes[at] - firstKeys[population];
        this.spikes.push(this.context.orders[population]?.neuronAt[position] ?? position);
      }
    }
    if ((tick + 1) % this.options.frameTicks === 0) this.flush(segment);
  }

  flush(segment: number): void {
    if (this.ticks === 0) return;
    const { firstTick, ticks, spikeCounts } = this;
    const load = Float32Array.from(this.options.load);
    this.context.notify({
      frame: { segment, firstTick, ticks, spikes: this.spikes.take(), spikeCounts, load },
    });
    this.spikeCounts = new Uint32Array(spikeCounts.length);
    this.ticks = 0;
  }
}
