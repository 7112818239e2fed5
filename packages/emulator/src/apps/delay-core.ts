import type { PopulationPlan } from "@vspin/mapper";
import type { Fabric } from "../chip/fabric.ts";

/** A delay core counts a neuron's spikes of one tick in eight bits. */
export const MOST_DELAYED_SPIKES = 255;

/** A delay-extension core as the board has it: it counts each tick's spikes, and repeats them at every stage. */
export class DelayCore {
  saturations = 0;
  private readonly fabric: Fabric;
  private readonly population: number;
  private readonly plan: PopulationPlan;
  /** By the tick in which they are due: spike counts by delayed key. */
  private readonly due = new Map<number, Map<number, number>>();
  private next = 0;

  constructor(fabric: Fabric, population: number, plan: PopulationPlan) {
    this.fabric = fabric;
    this.population = population;
    this.plan = plan;
  }

  /** Files spikes under `tick`. A stage whose time has passed repeats them as soon as it can. */
  count(key: number, spikes: number, tick: number): void {
    for (let stage = 1; stage <= this.plan.delayStages; stage++) {
      const when = Math.max(this.next, tick + stage * this.plan.stageTicks);
      const counts = this.due.get(when) ?? new Map<number, number>();
      this.due.set(when, counts);
      const delayedKey = this.fabric.delayedKey(key, this.population, stage);
      const total = (counts.get(delayedKey) ?? 0) + spikes;
      if (stage === 1 && total > MOST_DELAYED_SPIKES) this.saturations++;
      counts.set(delayedKey, Math.min(total, MOST_DELAYED_SPIKES));
    }
  }

  /** Sends everything due up to `tick`, each with the tick in which it was due. */
  update(tick: number, send: (key: number, count: number, due: number) => void): void {
    for (; this.next <= tick; this.next++) {
      for (const [key, count] of this.due.get(this.next) ?? []) send(key, count, this.next);
      this.due.delete(this.next);
    }
  }

  reset(): void {
    this.due.clear();
    this.next = 0;
  }
}
