import { UintList } from "@vspin/base";
import type { SpikeSink, ThreadContext } from "../context.ts";
import type { PopulationRecord, SpikeChunk } from "../types.ts";
import { populationSalt, scramble, tickHash } from "./digest.ts";
import { SeriesBuilder } from "./series.ts";

/** Where a thread is in time. */
export interface Clock {
  segment: number;
  /** Within the segment. */
  tick: number;
  /** Over all segments. */
  elapsed: number;
}

/** Hears of each spike of a population's neurons on this thread, in the tick in which it is fired. */
export interface PostSpikeListener {
  postSpike(neuron: number, tick: number): void;
}

/** Takes one population's spikes on one thread: sends, counts, hashes and records them. */
export class SpikeLog {
  /** Sums of two hashes of each spike. Being sums, they do not depend on order or threads. */
  readonly digest = new Int32Array(2);
  listeners: PostSpikeListener[] = [];
  private readonly population: number;
  private readonly firstKey: number;
  private readonly neuronAt: Uint32Array | undefined;
  private readonly clock: Clock;
  private readonly sink: SpikeSink;
  private readonly activity = new SeriesBuilder("sum");
  /** By neuron; empty where spikes are not recorded. */
  private readonly recorded: Uint8Array;
  private readonly interval: number;
  /** A neuron core records one bit for each neuron and tick, however often the neuron fired in it. */
  private readonly mostRecorded: number;
  private readonly ticks = new UintList();
  private readonly neurons = new UintList();
  private readonly one = new Int32Array(2);
  private spikes = 0;
  private lastSpikeTick = -1;
  private spikesInLastTick = 0;

  constructor(context: ThreadContext, population: number, firstKey: number, clock: Clock, sink: SpikeSink) {
    this.population = population;
    this.firstKey = firstKey;
    this.neuronAt = context.orders[population]?.neuronAt;
    this.clock = clock;
    this.sink = sink;
    const { recorders, populations } = context.mapping.network;
    const recorder = recorders.find(
      (r) => context.recording && r.population === population && r.variable === "spikes",
    );
    this.interval = recorder?.intervalTicks ?? 1;
    this.mostRecorded = populations[population].kind === "neuron" ? 1 : Infinity;
    this.recorded = new Uint8Array(recorder ? populations[population].size : 0).fill(
      recorder?.neurons ? 0 : 1,
    );
    for (const neuron of recorder?.neurons ?? []) this.recorded[neuron] = 1;
  }

  get hasFired(): boolean {
    return this.lastSpikeTick >= 0;
  }

  fire(neuron: number, count: number): void {
    this.one[1] = count;
    this.fireAll(neuron, this.one, 0, 1, true);
  }

  /** `length` neurons, counted from `first`, are listed from `start`: each with its number of spikes, if `counted`. */
  fireAll(first: number, list: Int32Array, start: number, length: number, counted: boolean): void {
    const { tick, segment, elapsed } = this.clock;
    const { sink, firstKey, neuronAt } = this;
    const step = counted ? 2 : 1;
    const population = populationSalt(this.population);
    const when = tickHash(segment, tick);
    const isWatched = this.listeners.length + this.recorded.length > 0;
    let spikes = 0;
    let low = 0;
    let high = 0;
    for (let at = start, end = start + step * length; at < end; at += step) {
      const position = (first + list[at]) | 0;
      const neuron = neuronAt ? neuronAt[position] : position;
      const count = counted ? list[at + 1] : 1;
      sink.write(firstKey + position, count);
      const who = scramble((neuron + population) | 0);
      low = (low + Math.imul(count, scramble((who + when) | 0))) | 0;
      high = (high + Math.imul(count, scramble(scramble(who) ^ when))) | 0;
      spikes += count;
      if (isWatched) this.watch(neuron, count, tick);
    }
    this.digest[0] += low;
    this.digest[1] += high;
    if (elapsed !== this.lastSpikeTick) {
      this.closeTick();
      this.lastSpikeTick = elapsed;
    }
    this.spikesInLastTick += spikes;
  }

  private watch(neuron: number, count: number, tick: number): void {
    for (let i = 0; i < this.listeners.length; i++)
      for (let spike = 0; spike < count; spike++) this.listeners[i].postSpike(neuron, tick);
    if (neuron >= this.recorded.length || this.recorded[neuron] === 0) return;
    // With a sampling interval the board reports a spike at the next sample.
    const stamp = Math.ceil(tick / this.interval) * this.interval;
    for (let spike = 0; spike < Math.min(count, this.mostRecorded); spike++) {
      this.ticks.push(stamp);
      this.neurons.push(neuron);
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
