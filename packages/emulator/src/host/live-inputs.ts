import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { AppGroup } from "../apps/core-app.ts";
import type { ThreadContext } from "../context.ts";
import type { Clock } from "../recording/spike-log.ts";
import type { BoardRecord, LiveInput } from "../types.ts";

/** Spikes, or with `rateHz` a new rate, for the given tick or else as soon as possible. */
export interface InputMessage {
  population: number;
  neurons: ArrayLike<number>;
  rateHz?: number;
  tick?: number;
}

/** Inputs kept for replay, and inputs waiting for a later tick. Both are limited so that a run can go on for ever. */
const MOST_KEPT = 1_000_000;
const MOST_WAITING = 1_000_000;

/** What is sent into a running network. All sources are on the thread that reads it. */
export class LiveInputs {
  private readonly port: MessagePort;
  /** By population. */
  private readonly groups: AppGroup[][];
  private readonly orders: ThreadContext["orders"];
  private readonly byTick = new Map<number, InputMessage[]>();
  private readonly events: LiveInput[] = [];
  private waiting = 0;
  private late = 0;
  private unkept = 0;

  constructor(port: MessagePort, groups: AppGroup[][], orders: ThreadContext["orders"]) {
    this.orders = orders;
    this.port = port;
    this.groups = groups;
  }

  /** Hands the sources what is due in the tick that is about to run. */
  apply({ segment, tick }: Clock): void {
    for (let got = receiveMessageOnPort(this.port); got; got = receiveMessageOnPort(this.port))
      this.file(got.message, tick);
    const due = this.byTick.get(tick);
    if (!due) return;
    this.byTick.delete(tick);
    for (const { population, neurons, rateHz } of due) {
      this.waiting -= neurons.length;
      for (const neuron of Array.from(neurons)) {
        for (const group of this.groups[population])
          group.input?.(this.orders[population]?.positionOf[neuron] ?? neuron, rateHz);
        if (this.events.length === MOST_KEPT) this.unkept++;
        else
          this.events.push({
            segment,
            tick,
            population,
            neuron,
            ...(rateHz === undefined ? {} : { rateHz }),
          });
      }
    }
  }

  private file(message: InputMessage, now: number): void {
    const tick = message.tick ?? now;
    if (tick < now || (tick > now && this.waiting >= MOST_WAITING)) {
      this.late += message.neurons.length;
      return;
    }
    const due = this.byTick.get(tick) ?? [];
    this.byTick.set(tick, due);
    due.push(message);
    this.waiting += message.neurons.length;
  }

  reset(): void {
    this.byTick.clear();
    this.waiting = 0;
  }

  report(): BoardRecord["liveInput"] & { unkept: number } {
    return { events: [...this.events], late: this.late, unkept: this.unkept };
  }
}
