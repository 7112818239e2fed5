import { bypassesRows, type Projection, type Random } from "@vspin/network";
import type { RowParts } from "../rows.ts";

/** One sending population, as the target's cores hear it. */
interface Sender {
  firstKey: number;
  size: number;
  /** The position of its projection among the rewired ones, or -1. */
  rewired: number;
  /** The rows that one of its spikes makes a core process. */
  rows: number;
  /** By block, then source: whether the spike gets that far. All do, if it is absent. */
  reaches?: Uint8Array[];
}

/**
 * The spikes from which `LastNeuronSelection` takes a partner. A core keeps the first of those whose rows it processes,
 * rewired or not, in one list for even ticks and one for odd. A list stays until another spike comes in such a tick.
 */
export class RecentSpikes {
  private readonly senders: Sender[] = [];
  private readonly room: number;
  /** Two for each block of targets. `spikes` are pairs of `Sender.rewired` and source. */
  private readonly lists: { tick: number; spikes: number[] }[];

  constructor({ context, blocks, fabric }: RowParts, rewired: Projection[], room: number, blockSize: number) {
    const { network } = context.mapping;
    const { post } = rewired[0];
    const targets = network.populations[post].size;
    const count = Math.ceil(targets / blockSize);
    this.room = room;
    this.lists = Array.from({ length: 2 * count }, () => ({ tick: -1, spikes: [] }));
    const heard = blocks.projections.filter(({ projection }) => {
      const own = network.projections[projection];
      return (
        own.post === post && !bypassesRows(network, own) && !context.mapping.projections[projection].unheard
      );
    });
    for (const [pre, { size }] of network.populations.entries()) {
      const from = heard.filter(({ projection }) => network.projections[projection].pre === pre);
      if (from.length === 0) continue;
      const sender: Sender = {
        ...{ firstKey: fabric.firstKey(pre, 0), size, rows: from.length },
        rewired: rewired.findIndex((projection) => projection.pre === pre),
      };
      this.senders.push(sender);
      if (sender.rewired >= 0) continue;
      sender.reaches = Array.from({ length: count }, () => new Uint8Array(size));
      for (const { wiring } of from) {
        for (let target = 0; target < targets; target++) {
          const reaches = sender.reaches[Math.floor(target / blockSize)];
          for (let i = wiring.drawSources(target) - 1; i >= 0; i--) reaches[wiring.sources[i]] = 1;
        }
      }
    }
  }

  /** Pairs of key and count, by ascending key. */
  hear(spikes: Uint32Array, start: number, end: number, tick: number): void {
    let at = start;
    for (const { firstKey, size, rewired, rows, reaches } of this.senders) {
      for (; at < end && spikes[at] < firstKey + size; at += 2) {
        const source = spikes[at] - firstKey;
        if (source < 0) continue;
        for (let block = 0; 2 * block < this.lists.length; block++) {
          if (reaches?.[block][source] === 0) continue;
          const list = this.lists[2 * block + (tick & 1)];
          if (list.tick !== tick) list.spikes.length = 0;
          list.tick = tick;
          for (let left = rows * spikes[at + 1]; left > 0 && list.spikes.length < 2 * this.room; left--)
            list.spikes.push(rewired, source);
        }
      }
    }
  }

  /** The rewired projection and the source of a spike before `tick`; nothing if the one drawn is of another projection. */
  draw(block: number, tick: number, random: Random): [number, number] | undefined {
    const { spikes } = this.lists[2 * block + ((tick - 1) & 1)];
    if (spikes.length === 0) return undefined;
    const at = 2 * random.below(spikes.length / 2);
    return spikes[at] < 0 ? undefined : [spikes[at], spikes[at + 1]];
  }

  reset(): void {
    for (const list of this.lists) Object.assign(list, { tick: -1, spikes: [] });
  }
}
