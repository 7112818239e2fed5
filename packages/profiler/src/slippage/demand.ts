/** Work that comes in a tick as independent events: the first three cumulants of its total. */
export class Demand {
  mean = 0;
  private variance = 0;
  private skew = 0;
  /** What bursts that are known in advance add to the mean. */
  private burst = 0;

  /** Adds events that each cost `cost`: a Poisson number of mean `count`, or at worst exactly `most`. */
  add(cost: number, { count, most }: Events): void {
    this.mean += count * cost;
    if (most !== undefined) {
      this.burst += Math.max(0, most - count) * cost;
      return;
    }
    this.variance += count * cost ** 2;
    this.skew += count * cost ** 3;
  }

  /** The total to expect in the worst of so many ticks, by the Cornish-Fisher expansion. */
  worst(ticks: number): number {
    // The normal quantile that one tick in `ticks` exceeds, by its asymptotic form.
    const logs = 2 * Math.log(Math.max(ticks, 10));
    const z = Math.sqrt(logs - Math.log(2 * Math.PI * logs));
    const tail = this.variance > 0 ? ((z * z - 1) * this.skew) / (6 * this.variance) : 0;
    return this.mean + this.burst + z * Math.sqrt(this.variance) + tail;
  }
}

export interface Events {
  count: number;
  most?: number;
}

/** So many events for each of these. More than one each come from delay stages, so in different ticks. */
export function times({ count, most }: Events, factor: number): Events {
  return { count: count * factor, most: most && most * Math.min(1, factor) };
}
