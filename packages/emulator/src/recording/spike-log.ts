import type { Learner } from "@vspin/compiler";
import type { Setup } from "../engine/setup.ts";
import { UintList } from "../engine/uint-list.ts";
import type { Exchange } from "../threads/exchange.ts";
import type { PopulationRecord, SpikeChunk } from "../types.ts";
import { SeriesBuilder } from "./series.ts";

/** Where a thread is in time. */
export interface Clock {
  segment: number;
  /** Within the segment. */
  tick: number;
  /** Over all segments. */
  elapsed: number;
}

/** A bijection of 32-bit numbers in which every input bit reaches every output bit. */
function scramble(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return x ^ (x >>> 16);
}

/** Takes one population's spikes on one thread: sends, counts, hashes and records them. */
export class SpikeLog {
  /** Sums of two hashes of each spike. Being sums, they do not depend on order or threads. */
  readonly digest = new Int32Array(2);
  learners: Learner[] = [];
  private readonly population: number;
  private readonly firstKey: number;
  private readonly clock: Clock;
  private readonly exchange: Exchange;
  private readonly activity = new SeriesBuilder("sum");
  /** By neuron; empty where spikes are not recorded. */
  private readonly recorded: Uint8Array;
  private readonly interval: number;
  private readonly ticks = new UintList();
  private readonly neurons = new UintList();
  private spikes = 0;
  private lastSpikeTick = -1;
  private spikesInLastTick = 0;

  constructor(setup: Setup, population: number, firstKey: number, clock: Clock, exchange: Exchange) {
    this.population = population;
    this.firstKey = firstKey;
    this.clock = clock;
    this.exchange = exchange;
    const { recorders, populations } = setup.mapping.network;
    const recorder = recorders.find(
      (r) => setup.recording && r.population === population && r.variable === "spikes",
    );
    this.interval = recorder?.intervalTicks ?? 1;
    this.recorded = new Uint8Array(recorder ? populations[population].size : 0).fill(
      recorder?.neurons ? 0 : 1,
    );
    for (const neuron of recorder?.neurons ?? []) this.recorded[neuron] = 1;
  }

  fire(neuron: number, count: number): void {
    const { tick, segment, elapsed } = this.clock;
    this.exchange.write(this.firstKey + neuron, count);
    if (elapsed !== this.lastSpikeTick) {
      this.closeTick();
      this.lastSpikeTick = elapsed;
    }
    this.spikesInLastTick += count;

    const who = scramble(neuron + Math.imul(this.population + 1, 0x9e3779b1));
    const when = scramble(tick + Math.imul(segment + 1, 0x85ebca6b));
    this.digest[0] += Math.imul(count, scramble(who + when));
    this.digest[1] += Math.imul(count, scramble(scramble(who) ^ when));

    for (let i = 0; i < this.learners.length; i++) this.learners[i].postSpike(neuron, tick);
    if (neuron < this.recorded.length && this.recorded[neuron] === 1) {
      // With a sampling interval the board reports a spike at the next sample.
      const stamp = Math.ceil(tick / this.interval) * this.interval;
      for (let spike = 0; spike < count; spike++) {
        this.ticks.push(stamp);
        this.neurons.push(neuron);
      }
    }
  }

  private closeTick(): void {
    if (this.spikesInLastTick === 0) return;
    this.activity.add(this.lastSpikeTick, this.spikesInLastTick);
    this.spikes += this.spikesInLastTick;
    this.spikesInLastTick = 0;
  }

  takeChunks(): SpikeChunk[] {
    if (this.ticks.length === 0) return [];
    const { population, clock } = this;
    return [
      {
        kind: "spikes",
        segment: clock.segment,
        population,
        ticks: this.ticks.take(),
        neurons: this.neurons.take(),
      },
    ];
  }

  report(): PopulationRecord {
    this.closeTick();
    const { spikes, lastSpikeTick } = this;
    return { spikes, lastSpikeTick, activity: this.activity.build(this.clock.elapsed) };
  }
}
