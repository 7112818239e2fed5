import type { PopulationPlan } from "@vspin/mapper";
import type { Fabric, Packet } from "../chip/fabric.ts";
import type { Slice, ThreadContext } from "../context.ts";
import type { AppGroup, CoreApp, Sent } from "./core-app.ts";

/** A delay core counts a neuron's spikes of one tick in eight bits. */
export const MOST_DELAYED_SPIKES = 255;

/** A delay-extension core as the board has it: it counts each tick's spikes, and repeats them at every stage. */
class DelayCore implements CoreApp {
  readonly localCore: number;
  readonly inputBufferSize = 256;
  private readonly fabric: Fabric;
  /** Among the mapping's cores. */
  private readonly index: number;
  private readonly plan: PopulationPlan;
  /** By the tick in which they are due: spike counts by delayed key. */
  private readonly due = new Map<number, Map<number, number>>();
  private readonly sent: Sent[] = [];
  private next = 0;
  private saturations = 0;

  constructor(
    { mapping, cores }: Pick<ThreadContext, "mapping" | "cores">,
    fabric: Fabric,
    localCore: number,
  ) {
    this.localCore = localCore;
    this.fabric = fabric;
    this.index = cores[localCore];
    this.plan = mapping.populations[mapping.cores[this.index].population];
  }

  /** A stage whose time has passed repeats the spikes as soon as it can. */
  receive({ key, route, count }: Packet, tick: number): void {
    const { delayCore, population } = this.fabric.routes[route];
    if (delayCore !== this.index) return;
    for (let stage = 1; stage <= this.plan.delayStages; stage++) {
      const when = Math.max(this.next, tick + stage * this.plan.stageTicks);
      const counts = this.due.get(when) ?? new Map<number, number>();
      this.due.set(when, counts);
      const delayedKey = this.fabric.delayedKey(key, population, stage);
      const total = (counts.get(delayedKey) ?? 0) + count;
      if (stage === 1 && total > MOST_DELAYED_SPIKES) this.saturations++;
      counts.set(delayedKey, Math.min(total, MOST_DELAYED_SPIKES));
    }
  }

  /** Sends everything due up to `tick`, each with the tick in which it was due. */
  update(tick: number): void {
    for (; this.next <= tick; this.next++) {
      for (const [key, count] of this.due.get(this.next) ?? [])
        this.sent.push({ key, count, tick: this.next });
      this.due.delete(this.next);
    }
  }

  takeSent(): Sent[] {
    return this.sent.splice(0);
  }

  provenance(): Record<string, number> {
    return { saturation_count: this.saturations };
  }

  reset(): void {
    this.due.clear();
    this.next = 0;
  }
}

export class DelayGroup implements AppGroup {
  readonly cores: DelayCore[];

  constructor(context: Pick<ThreadContext, "mapping" | "cores">, fabric: Fabric, slices: Slice[]) {
    this.cores = slices.map(({ localCore }) => new DelayCore(context, fabric, localCore));
  }

  reset(): void {
    for (const core of this.cores) core.reset();
  }
}
