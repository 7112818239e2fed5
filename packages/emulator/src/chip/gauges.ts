import type { Load } from "../types.ts";

/** How far behind each of several like resources is. Work is measured in ticks of the resource's time. */
export class Gauges {
  readonly backlog: Float64Array;
  private readonly worst: Float64Array;
  private readonly worstLag: Float64Array;
  private readonly overruns: Float64Array;
  private readonly firstOverrun: Float64Array;

  constructor(count: number) {
    this.backlog = new Float64Array(count);
    this.worst = new Float64Array(count);
    this.worstLag = new Float64Array(count);
    this.overruns = new Float64Array(count);
    this.firstOverrun = new Float64Array(count).fill(-1);
  }

  /** Adds a tick's work to what was left over, and returns what is left over now. */
  charge(index: number, tick: number, work: number): number {
    const left = Math.max(0, this.backlog[index] + work - 1);
    if (work > this.worst[index]) this.worst[index] = work;
    this.backlog[index] = left;
    if (left > 0) {
      if (this.overruns[index]++ === 0) this.firstOverrun[index] = tick;
      if (left > this.worstLag[index]) this.worstLag[index] = left;
    }
    return left;
  }

  load(index: number, mean: number): Load {
    return {
      mean,
      worst: Math.max(mean, this.worst[index]),
      overrunTicks: this.overruns[index],
      firstOverrunTick: this.firstOverrun[index],
      worstLagTicks: this.worstLag[index],
    };
  }

  clearBacklog(): void {
    this.backlog.fill(0);
  }
}
