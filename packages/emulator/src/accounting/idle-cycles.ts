import type { ThreadContext } from "../context.ts";

/**
 * What each core's tick costs when it neither receives nor sends. That is its `tickCycles`, but for a synapse core's
 * first tick, a delay core's first stages, a spike array's end, and the rates that Poisson sources really have.
 */
export class IdleCycles {
  /** By local core: the cycles beyond its `tickCycles`, now and summed over the ticks before `since`. */
  readonly extra: Float64Array;
  private readonly earlier: Float64Array;
  private readonly since: Float64Array;
  private readonly context: ThreadContext;
  private readonly onChange: (localCore: number, cycles: number) => void;
  /** The ticks begun, in this segment and in all. */
  private tick = 0;
  private elapsed = 0;
  /** Of the context's `idleChanges`: how many have been seen, and when the first of those is due. */
  private seen = 0;
  private due = 0;

  constructor(context: ThreadContext, onChange: (localCore: number, cycles: number) => void) {
    this.context = context;
    this.onChange = onChange;
    [this.extra, this.earlier, this.since] = [0, 1, 2].map(() => new Float64Array(context.cores.length));
    this.reset();
  }

  reset(): void {
    const { idleChanges, prices, mapping, cores } = this.context;
    this.tick = this.seen = idleChanges.length = 0;
    for (const [localCore, { firstTick, stage, stopsAt }] of prices.entries()) {
      if (stopsAt !== undefined)
        idleChanges.push({ localCore, tick: stopsAt, cycles: -this.usual(localCore) });
      if (firstTick > 0)
        idleChanges.push({ localCore, tick: 0, cycles: firstTick }, { localCore, tick: 1, cycles: 0 });
      const { delayStages, stageTicks } = mapping.populations[mapping.cores[cores[localCore]].population];
      for (let begun = 0; stage > 0 && begun <= delayStages; begun++)
        idleChanges.push({ localCore, tick: begun * stageTicks, cycles: (begun - delayStages) * stage });
    }
  }

  startTick(): void {
    if (this.tick >= this.due || this.context.idleChanges.length > this.seen) this.change();
    this.tick++;
    this.elapsed++;
  }

  private change(): void {
    const { idleChanges } = this.context;
    this.seen = 0;
    this.due = Number.POSITIVE_INFINITY;
    for (const change of idleChanges) {
      const { localCore, tick, cycles } = change;
      if (tick > this.tick) {
        idleChanges[this.seen++] = change;
        this.due = Math.min(this.due, tick);
        continue;
      }
      this.earlier[localCore] += this.extra[localCore] * (this.elapsed - this.since[localCore]);
      this.since[localCore] = this.elapsed;
      this.extra[localCore] = cycles;
      this.onChange(localCore, this.usual(localCore) + cycles);
    }
    idleChanges.length = this.seen;
  }

  private usual(localCore: number): number {
    return this.context.mapping.cores[this.context.cores[localCore]].tickCycles;
  }

  /** Over the run's first `ticks` ticks, which include every change so far. */
  total(localCore: number, ticks: number): number {
    const lately = this.extra[localCore] * (ticks - this.since[localCore]);
    return this.usual(localCore) * ticks + this.earlier[localCore] + lately;
  }
}
