import { UintList } from "@vspin/base";
import { MOST_DELAYED_SPIKES } from "../apps/delay-core.ts";
import type { TickSpikes } from "../context.ts";
import type { CoreRecord } from "../types.ts";
import { overrunProvenance } from "./core-schedule.ts";
import type { Scheduler, ThreadParts } from "./scheduler.ts";

/** How a population's delay cores repeat a key: first `keyShift` further on, and then `size` further each time. */
interface Repeats {
  stages: number;
  stageTicks: number;
  keyShift: number;
  size: number;
}

/**
 * Every spike arrives on time, which allows two shortcuts. A delay core only repeats old spikes, so each thread
 * works out its packets for itself. And no direct synapse is shorter than the window, so a window's spikes can be
 * delivered together at its end.
 */
export class IdealScheduler implements Scheduler {
  private readonly parts: ThreadParts;
  /** By tick, round and round: the pairs of key and count that delay cores send in it. */
  private readonly wheel: UintList[];
  /** By local core. */
  private readonly delaySaturations: Float64Array;
  /** By population. */
  private readonly repeats: Repeats[];
  /** By route, packed so that they stay in the cache. `delayed` is its population if it reaches its delay core, else -1. */
  private readonly countsInPayload: Uint8Array;
  private readonly delayed: Int32Array;

  constructor(parts: ThreadParts) {
    this.parts = parts;
    const { mapping, windowTicks, cores } = parts.context;
    const longest = mapping.populations.reduce(
      (most, plan) => Math.max(most, plan.delayStages * plan.stageTicks),
      0,
    );
    this.wheel = Array.from({ length: longest + windowTicks }, () => new UintList());
    this.delaySaturations = new Float64Array(cores.length);
    const { fabric } = parts;
    this.repeats = mapping.populations.map(({ delayStages, stageTicks }, population) => ({
      stages: delayStages,
      stageTicks,
      keyShift: fabric.delayedKey(0, population, 1),
      size: mapping.network.populations[population].size,
    }));
    this.countsInPayload = Uint8Array.from(fabric.routes, (route) => Number(route.countsInPayload));
    this.delayed = Int32Array.from(fabric.routes, ({ delayCore, population }) =>
      delayCore < 0 ? -1 : population,
    );
  }

  update(tick: number, offset: number): void {
    const { cores, synapses } = this.parts;
    synapses.arrive(tick, false);
    for (let i = 0; i < cores.length; i++) cores[i].update(tick);
    const { values, length } = this.wheel[tick % this.wheel.length];
    synapses.deliver(values, 0, length, tick, offset);
  }

  getAhead(tick: number): void {
    this.parts.synapses.arrive(tick, true);
  }

  receive(tick: number, offset: number, elapsed: number, { spikes, start, end }: TickSpikes): void {
    const { synapses, accounts, context } = this.parts;
    synapses.deliver(spikes, start, end, tick, offset);
    const delayed = this.wheel[tick % this.wheel.length];
    this.send(spikes, start, end, tick);
    this.send(delayed.values, 0, delayed.length, tick);
    delayed.length = 0;
    if (!context.accounting) return;
    accounts.spread(offset, elapsed);
    accounts.settle(offset, elapsed);
  }

  /** Counts the packets of some pairs of key and count, a route at a time, and hands delay cores theirs. */
  private send(spikes: Uint32Array, start: number, end: number, tick: number): void {
    const { fabric, accounts, context } = this.parts;
    const { routeOf } = fabric;
    const { countsInPayload, delayed } = this;
    for (let at = start; at < end; ) {
      const first = at;
      const route = routeOf[spikes[at]];
      let count = 0;
      for (; at < end && routeOf[spikes[at]] === route; at += 2) count += spikes[at + 1];
      if (route < 0) continue;
      if (context.accounting) accounts.send(route, countsInPayload[route] ? (at - first) >> 1 : count, count);
      if (delayed[route] < 0) continue;
      const repeats = this.repeats[delayed[route]];
      for (let pair = first; pair < at; pair += 2)
        this.delay(route, repeats, spikes[pair], spikes[pair + 1], tick);
    }
  }

  private delay(
    route: number,
    { stages, stageTicks, keyShift, size }: Repeats,
    key: number,
    count: number,
    tick: number,
  ): void {
    if (count > MOST_DELAYED_SPIKES) {
      const { fabric, context } = this.parts;
      const localCore = context.localCoreOf[fabric.routes[route].delayCore];
      if (localCore >= 0) this.delaySaturations[localCore]++;
    }
    for (let stage = 0; stage < stages; stage++) {
      const due = this.wheel[(tick + (stage + 1) * stageTicks) % this.wheel.length];
      due.push(key + keyShift + stage * size);
      due.push(Math.min(count, MOST_DELAYED_SPIKES));
    }
  }

  reset(): void {
    for (const due of this.wheel) due.length = 0;
  }

  amend(localCore: number, record: CoreRecord): void {
    const { mapping, cores } = this.parts.context;
    const { overrunTicks, worstLagTicks } = record.load;
    const mostQueued = Math.ceil(worstLagTicks) + 1;
    Object.assign(record.provenance, overrunProvenance(mapping, cores[localCore], overrunTicks, mostQueued), {
      saturation_count: this.delaySaturations[localCore],
    });
  }

  congestion(): ReturnType<Scheduler["congestion"]> {
    return { stranded: [], provenance: new Map() };
  }
}
