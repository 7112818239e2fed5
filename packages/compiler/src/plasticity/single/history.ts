import { HISTORY_SPIKES } from "../types.ts";

/** Offsets in an event. The timing rule's post variables follow, as they were at tick `stamped`. */
export const EVENT = { tick: 0, isDopamine: 1, dopamine: 2, stamped: 3, variables: 4 };
/** In place of `stamped`, while the timing rule has seen nothing. */
export const NEVER = -1;

/** Each neuron's latest events, the oldest first: its own spikes, and the dopamine that reached it. */
export class Histories {
  readonly events: Float64Array;
  readonly stride: number;
  readonly counts: Uint8Array;
  /** By neuron: the tick of the latest event that is no longer here. */
  readonly forgottenTick: Int32Array;
  private readonly blank: number[];

  /** `firstValues` are the timing rule's post variables before any spike. */
  constructor(neurons: number, firstValues: number[]) {
    this.blank = [0, 0, 0, NEVER, ...firstValues];
    this.stride = this.blank.length;
    this.events = new Float64Array(neurons * HISTORY_SPIKES * this.stride);
    this.counts = new Uint8Array(neurons);
    this.forgottenTick = new Int32Array(neurons).fill(NEVER);
  }

  /** The position of a neuron's oldest event. */
  firstOf(neuron: number): number {
    return neuron * HISTORY_SPIKES * this.stride;
  }

  /** Appends a copy of a neuron's latest event, and returns its position. */
  repeatLatest(neuron: number): number {
    const { events, stride } = this;
    const first = this.firstOf(neuron);
    const end = first + this.counts[neuron] * stride;
    if (this.counts[neuron] === HISTORY_SPIKES) {
      this.forgottenTick[neuron] = events[first + EVENT.tick];
      events.copyWithin(first, first + stride, end);
      return end - stride;
    }
    if (end === first) events.set(this.blank, first);
    else events.copyWithin(end, end - stride, end);
    this.counts[neuron]++;
    return end;
  }

  clear(): void {
    this.counts.fill(0);
    this.forgottenTick.fill(NEVER);
  }
}
