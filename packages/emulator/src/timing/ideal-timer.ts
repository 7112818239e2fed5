import { UintList } from "../engine/uint-list.ts";
import type { Route } from "../fabric/fabric.ts";
import type { Exchange } from "../threads/exchange.ts";
import type { CoreRecord } from "../types.ts";
import { overrunProvenance } from "./core-schedule.ts";
import { type Hardware, MOST_DELAYED_SPIKES, type Timer } from "./timer.ts";

/**
 * Every spike arrives on time, which allows two shortcuts. A delay core only repeats old spikes, so each thread
 * works out its packets for itself. And no direct synapse is shorter than the window, so a window's spikes can be
 * delivered together at its end.
 */
export class IdealTimer implements Timer {
  private readonly hardware: Hardware;
  /** By tick, round and round: the pairs of key and count that delay cores send in it. */
  private readonly wheel: UintList[];
  /** By slot. */
  private readonly delaySaturations: Float64Array;

  constructor(hardware: Hardware) {
    this.hardware = hardware;
    const { mapping, windowTicks, cores } = hardware.setup;
    const longest = mapping.populations.reduce(
      (most, plan) => Math.max(most, plan.delayStages * plan.stageTicks),
      0,
    );
    this.wheel = Array.from({ length: longest + windowTicks }, () => new UintList());
    this.delaySaturations = new Float64Array(cores.length);
  }

  update(tick: number, offset: number): void {
    const { cores, fabric, synapses, setup } = this.hardware;
    synapses.arrive(tick, false);
    for (let i = 0; i < cores.length; i++) cores[i].update(tick);

    const { values, length } = this.wheel[tick % this.wheel.length];
    synapses.anticipate(values, 0, length);
    for (let at = 0; at < length; at += 2) {
      const { population, stage } = fabric.routes[fabric.routeOf[values[at]]];
      const sent = tick - stage * setup.mapping.populations[population].stageTicks;
      for (let spike = values[at + 1]; spike > 0; spike--)
        synapses.deliver(values[at], population, tick, sent, offset);
    }
  }

  getAhead(tick: number): void {
    this.hardware.synapses.arrive(tick, true);
  }

  receive(tick: number, offset: number, elapsed: number, { spikes, start, end }: Exchange): void {
    const { fabric, synapses, accounts, setup } = this.hardware;
    synapses.anticipate(spikes, start, end);
    for (let at = start; at < end; at += 2) {
      const key = spikes[at];
      const count = spikes[at + 1];
      if (fabric.routeOf[key] < 0) continue;
      const route = fabric.routes[fabric.routeOf[key]];
      for (let spike = count; spike > 0; spike--) synapses.deliver(key, route.population, tick, tick, offset);
      if (route.delayCore >= 0) this.delay(route, key, count, tick);
    }

    const delayed = this.wheel[tick % this.wheel.length];
    if (setup.accounting) {
      this.count(spikes, start, end);
      this.count(delayed.values, 0, delayed.length);
      accounts.settle(offset, elapsed);
    }
    delayed.length = 0;
  }

  private count(spikes: Uint32Array, start: number, end: number): void {
    const { fabric, accounts } = this.hardware;
    for (let at = start; at < end; at += 2) {
      const route = fabric.routeOf[spikes[at]];
      if (route >= 0) accounts.send(route, fabric.routes[route].countsInPayload ? 1 : spikes[at + 1]);
    }
  }

  private delay({ population, delayCore }: Route, key: number, count: number, tick: number): void {
    const { fabric, setup } = this.hardware;
    const { delayStages, stageTicks } = setup.mapping.populations[population];
    if (count > MOST_DELAYED_SPIKES && setup.slotOf[delayCore] >= 0)
      this.delaySaturations[setup.slotOf[delayCore]]++;
    for (let stage = 1; stage <= delayStages; stage++) {
      const delayedKey = fabric.delayedKey(key, population, stage);
      if (fabric.routeOf[delayedKey] < 0) continue;
      const due = this.wheel[(tick + stage * stageTicks) % this.wheel.length];
      due.push(delayedKey);
      due.push(Math.min(count, MOST_DELAYED_SPIKES));
    }
  }

  reset(): void {
    for (const due of this.wheel) due.length = 0;
  }

  amend(slot: number, record: CoreRecord): void {
    const { mapping, cores } = this.hardware.setup;
    const { overrunTicks, worstLagTicks } = record.load;
    const mostQueued = Math.ceil(worstLagTicks) + 1;
    Object.assign(record.provenance, overrunProvenance(mapping, cores[slot], overrunTicks, mostQueued), {
      saturation_count: this.delaySaturations[slot],
    });
  }

  congestion(): ReturnType<Timer["congestion"]> {
    return { stranded: [], provenance: new Map() };
  }
}
