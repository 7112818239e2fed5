import type { Toolchain } from "@vspin/machine";
import type { Random } from "@vspin/network";
import { NEVER, type SpikeSource } from "./source-cores.ts";

/** A source fires at `rateHz` from tick `start` up to `end`, or until its next period starts. */
export interface Period {
  rateHz: number;
  start: number;
  end: number;
}

/** Below this many spikes per tick, drawing the gaps between spikes is quicker than drawing each tick's count. */
const SPARSE = 0.3;
/** From this many on, the board draws a count from a normal distribution. */
const DENSE = 10;
const ONE = 2 ** 15;

/** The spikes per tick that the board really makes of a rate. */
function spikesPerTick(rateHz: number, timestepMs: number, toolchain: Toolchain): number {
  const wanted = (rateHz * timestepMs) / 1000;
  if (wanted === 0 || wanted >= DENSE || !toolchain.coarsePoissonRates) return wanted;
  if (Math.floor(wanted * ONE) / ONE < toolchain.slowPoissonBelow) return 1 / Math.floor(1 / wanted + 1e-9);
  return -Math.log(Math.floor(Math.exp(-wanted) * ONE) / ONE);
}

/** One Poisson source, with the board's distribution but a random stream of its own. */
export class PoissonSource implements SpikeSource {
  due = 0;
  private readonly random: Random;
  private readonly timestepMs: number;
  private readonly toolchain: Toolchain;
  private periods: Period[] = [];
  private period = -1;
  /** The tick at which the present rate ends. */
  private changeAt = 0;
  private mean = 0;
  private chanceOfNone = 1;
  private countsDown = true;
  private mostPerTick = NEVER;
  /** While counting down: the time of the next spike, in ticks. */
  private nextSpike = NEVER;

  constructor(random: Random, timestepMs: number, toolchain: Toolchain) {
    this.random = random;
    this.timestepMs = timestepMs;
    this.toolchain = toolchain;
  }

  /** Takes effect in the next tick. Starts must ascend. */
  schedule(periods: Period[]): void {
    this.periods = periods;
    this.period = -1;
    this.changeAt = 0;
    this.due = 0;
  }

  /** Replaces the rate of the period under way, or of the first. */
  setRate(rateHz: number): void {
    const now = Math.max(0, this.period);
    this.schedule(this.periods.map((period, index) => (index === now ? { ...period, rateHz } : period)));
  }

  fire(tick: number): number {
    if (tick >= this.changeAt) this.changeRate(tick);
    if (!this.countsDown) {
      this.due = tick + 1;
      return this.mean < DENSE ? this.smallCount() : this.largeCount();
    }
    let count = 0;
    for (; this.nextSpike < tick + 1 && count < this.mostPerTick; count++) {
      this.nextSpike += this.random.exponential() / this.mean;
    }
    this.due = Math.min(Math.floor(this.nextSpike), this.changeAt);
    return count;
  }

  private changeRate(tick: number): void {
    const { periods, toolchain } = this;
    while (this.period + 1 < periods.length && periods[this.period + 1].start <= tick) this.period++;
    const active = this.period >= 0 && tick < periods[this.period].end ? periods[this.period] : undefined;
    this.changeAt = Math.min(active?.end ?? NEVER, periods[this.period + 1]?.start ?? NEVER);
    this.mean = spikesPerTick(active?.rateHz ?? 0, this.timestepMs, toolchain);
    this.chanceOfNone = Math.exp(-this.mean);
    const oncePerTick = toolchain.slowPoissonOncePerTick && this.mean <= toolchain.slowPoissonBelow;
    this.mostPerTick = oncePerTick ? 1 : NEVER;
    this.countsDown = oncePerTick || this.mean < SPARSE;
    this.nextSpike = this.countsDown && this.mean > 0 ? tick + this.random.exponential() / this.mean : NEVER;
  }

  /** By inverting the distribution, which takes one draw. */
  private smallCount(): number {
    let left = this.random.uniform() - this.chanceOfNone;
    let count = 0;
    for (let chance = this.chanceOfNone; left >= 0 && chance > 0; left -= chance) {
      chance *= this.mean / ++count;
    }
    return count;
  }

  private largeCount(): number {
    return Math.round((this.random.normal() / 2 + Math.sqrt(this.mean)) ** 2);
  }
}
