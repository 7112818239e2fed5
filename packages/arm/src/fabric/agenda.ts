import { NEVER } from "../chip/timing.ts";

/** When each of a number of things is next due: a binary heap. Of two that are due together, the lower is first. */
export class Agenda {
  private readonly times: Float64Array;
  private readonly heap: Int32Array;
  private readonly places: Int32Array;
  private size = 0;

  constructor(count: number) {
    this.times = new Float64Array(count).fill(NEVER);
    this.heap = new Int32Array(count);
    this.places = new Int32Array(count);
  }

  get nextTime(): number {
    return this.size === 0 ? NEVER : this.times[this.heap[0]];
  }

  /** Makes an item due at a time, unless it is due sooner. */
  add(item: number, time: number): void {
    const { times, heap } = this;
    if (time >= times[item]) return;
    let place = times[item] === NEVER ? this.size++ : this.places[item];
    times[item] = time;
    for (; place > 0 && this.isBefore(item, heap[(place - 1) >> 1]); place = (place - 1) >> 1)
      this.put(heap[(place - 1) >> 1], place);
    this.put(item, place);
  }

  take(): number {
    const { heap } = this;
    const first = heap[0];
    const last = heap[--this.size];
    let place = 0;
    for (let child = 1; child < this.size; child = 2 * place + 1) {
      if (child + 1 < this.size && this.isBefore(heap[child + 1], heap[child])) child++;
      if (!this.isBefore(heap[child], last)) break;
      this.put(heap[child], place);
      place = child;
    }
    this.put(last, place);
    this.times[first] = NEVER;
    return first;
  }

  private isBefore(a: number, b: number): boolean {
    return this.times[a] < this.times[b] || (this.times[a] === this.times[b] && a < b);
  }

  private put(item: number, place: number): void {
    this.heap[place] = item;
    this.places[item] = place;
  }
}
