import type { Lists } from "../types.ts";
import { Column, numbersFor } from "./column.ts";
import { MOST_ROWS } from "./length.ts";

/** What is added to the times of the spikes from this one on, in the order in which they were added. NaN drops them. */
export interface Shift {
  from: number;
  by: number;
}

/** Gathers spikes in any order. */
export class Spikes {
  readonly #neurons = new Column<Uint32Array>(Uint32Array);
  readonly #times = new Column<Float64Array>(Float64Array);

  get length(): number {
    return this.#times.length;
  }

  /** Returns false, and adds nothing, once the list is full. */
  add(neuron: number, time: number): boolean {
    if (this.#times.length === MOST_ROWS) return false;
    this.#neurons.push(neuron);
    this.#times.push(time);
    return true;
  }

  /** Each neuron's times, ascending. Call it once. */
  toLists(size: number, shifts: Shift[] = []): Lists {
    const [neurons, times] = [this.#neurons.blocks, this.#times.blocks];
    if (shifts.some(({ by }) => by !== 0)) shift(times, shifts);
    const offsets = new Uint32Array(size + 1);
    for (const [block, values] of times.entries()) count(neurons[block], values, offsets);
    for (let neuron = 0; neuron < size; neuron++) offsets[neuron + 1] += offsets[neuron];
    const values = numbersFor<Float64Array>(Float64Array, offsets[size]);
    const next = offsets.slice();
    for (const [block, own] of times.entries()) scatter(neurons[block], own, next, values);
    for (let neuron = 0; neuron < size; neuron++) {
      if (!ascends(values, offsets[neuron], offsets[neuron + 1]))
        values.subarray(offsets[neuron], offsets[neuron + 1]).sort();
    }
    return { offsets, values };
  }
}

function shift(blocks: Float64Array[], shifts: Shift[]): void {
  let [spike, next, by] = [0, 0, 0];
  for (const times of blocks) {
    for (let index = 0; index < times.length; index++, spike++) {
      while (next < shifts.length && shifts[next].from <= spike) by = shifts[next++].by;
      times[index] += by;
    }
  }
}

function count(neurons: Uint32Array, times: Float64Array, offsets: Uint32Array): void {
  for (let index = 0; index < times.length; index++) {
    if (!Number.isNaN(times[index])) offsets[neurons[index] + 1]++;
  }
}

function scatter(neurons: Uint32Array, times: Float64Array, next: Uint32Array, into: Float64Array): void {
  for (let index = 0; index < times.length; index++) {
    if (!Number.isNaN(times[index])) into[next[neurons[index]]++] = times[index];
  }
}

function ascends(values: Float64Array, start: number, end: number): boolean {
  for (let index = start + 1; index < end; index++) if (values[index] < values[index - 1]) return false;
  return true;
}

/** How many of the lists are not empty. */
export function firingAmong({ offsets }: Lists): number {
  let firing = 0;
  for (let list = 1; list < offsets.length; list++) if (offsets[list] > offsets[list - 1]) firing++;
  return firing;
}
