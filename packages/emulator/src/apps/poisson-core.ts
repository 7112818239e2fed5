import type { Toolchain } from "@vspin/machine";
import { drawCycles, type Prices } from "@vspin/mapper";
import type { Random } from "@vspin/network";
import type { Arena } from "@vspin/runtime";
import type { ThreadContext } from "../context.ts";
import { type Slice, sizeOf } from "../context.ts";
import type { SpikeLog } from "../recording/spike-log.ts";
import type { CoreApp } from "./core-app.ts";
import type { PoissonLoops } from "./poisson-loops.ts";
import { NEVER } from "./source-cores.ts";

/** A source fires at `rateHz` from tick `start` up to `end`, or until its next period starts. */
export interface Period {
  rateHz: number;
  start: number;
  end: number;
}

/** From this many spikes per tick on, the board does not round a rate. */
const DENSE = 10;
const ONE = 2 ** 15;
const LAST_TICK = 2 ** 31 - 1;

/** The spikes per tick that the board really makes of a rate. */
function spikesPerTick(rateHz: number, timestepMs: number, toolchain: Toolchain): number {
  const wanted = (rateHz * timestepMs) / 1000;
  if (wanted === 0 || wanted >= DENSE || !toolchain.coarsePoissonRates) return wanted;
  if (Math.floor(wanted * ONE) / ONE < toolchain.slowPoissonBelow) return 1 / Math.floor(1 / wanted + 1e-9);
  return -Math.log(Math.floor(Math.exp(-wanted) * ONE) / ONE);
}

/** Poisson sources. Their rates are kept here, and their spikes are drawn in WebAssembly. */
export class PoissonCore implements CoreApp {
  readonly localCore: number;
  readonly slice: Slice;
  private readonly arena: Arena;
  private readonly toolchain: Toolchain;
  private readonly timestepMs: number;
  private readonly log: SpikeLog;
  private readonly loops: PoissonLoops;
  private readonly size: number;
  /** Addresses. */
  private readonly sources: number;
  private readonly dues: number;
  private readonly spikes: number;
  /** By source: its periods, the one that it has reached, and the tick at which its present rate ends. */
  private readonly periods: Period[][] = [];
  private readonly reached: Int32Array;
  private readonly changeAt: Float64Array;
  private nextChange = 0;
  private readonly prices: Prices["draws"];
  private readonly allPrices: Prices[];
  private readonly perCore: number;
  private readonly idleChanges: ThreadContext["idleChanges"];
  /** By source: what drawing its spikes costs the board in a tick. */
  private readonly cycles: Float64Array;

  constructor(
    {
      arena,
      mapping,
      cores,
      prices,
      idleChanges,
    }: Pick<ThreadContext, "arena" | "mapping" | "cores" | "prices" | "idleChanges">,
    slice: Slice,
    log: SpikeLog,
    loops: PoissonLoops,
  ) {
    this.localCore = slice.localCore;
    this.slice = slice;
    this.arena = arena;
    this.toolchain = mapping.toolchain;
    this.timestepMs = mapping.network.timestepMs;
    this.log = log;
    this.loops = loops;
    this.size = sizeOf(slice);
    this.sources = arena.allocate(this.loops.sourceBytes() * this.size);
    this.dues = arena.allocate(4 * (this.size + 3));
    this.spikes = arena.allocate(8 * this.size);
    arena.i32.fill(LAST_TICK, this.dues / 4, this.dues / 4 + this.size + 3);
    this.reached = new Int32Array(this.size);
    this.changeAt = new Float64Array(this.size);
    this.prices = mapping.machine.costs.detail && prices[slice.localCore].draws;
    this.allPrices = prices;
    this.perCore = mapping.populations[mapping.cores[cores[slice.localCore]].population].neuronsPerCore;
    this.idleChanges = idleChanges;
    this.cycles = new Float64Array(this.size);
  }

  private source(index: number): number {
    return this.sources + index * this.loops.sourceBytes();
  }

  seed(index: number, random: Random): void {
    this.arena.i32.set(random.state, this.source(index) / 4);
  }

  /** Takes effect in the next tick. Starts must ascend. */
  schedule(index: number, periods: Period[]): void {
    this.periods[index] = periods;
    this.reached[index] = -1;
    this.changeAt[index] = this.nextChange = 0;
  }

  /** Replaces the rate of the period under way, or of the first. */
  setRate(index: number, rateHz: number): void {
    const now = Math.max(0, this.reached[index]);
    this.schedule(
      index,
      this.periods[index].map((period, at) => (at === now ? { ...period, rateHz } : period)),
    );
  }

  update(tick: number): void {
    if (tick >= this.nextChange) this.changeRates(tick);
    const fired = this.loops.update(this.sources, this.dues, this.size, tick, this.spikes);
    if (fired > 0) this.log.fireAll(this.slice.first, this.arena.i32, this.spikes >>> 2, fired, true);
  }

  private changeRates(tick: number): void {
    const { changeAt } = this;
    let next = NEVER;
    for (let index = 0; index < changeAt.length; index++) {
      if (tick >= changeAt[index]) this.changeRate(index, tick);
      next = Math.min(next, changeAt[index]);
    }
    this.nextChange = next;
    if (!this.prices) return;
    // The slice may be that of several neighbouring cores.
    for (let first = 0, localCore = this.localCore; first < this.size; first += this.perCore, localCore++) {
      const expected = this.allPrices[localCore].draws?.expected ?? 0;
      const cycles = this.cycles
        .subarray(first, first + this.perCore)
        .reduce((all, one) => all + one, -expected);
      this.idleChanges.push({ localCore, tick, cycles });
    }
  }

  private changeRate(index: number, tick: number): void {
    const { arena, toolchain, timestepMs } = this;
    const periods = this.periods[index];
    let period = this.reached[index];
    while (period + 1 < periods.length && periods[period + 1].start <= tick) period++;
    const active = period >= 0 && tick < periods[period].end ? periods[period] : undefined;
    this.reached[index] = period;
    this.changeAt[index] = Math.min(active?.end ?? NEVER, periods[period + 1]?.start ?? NEVER);
    const mean = spikesPerTick(active?.rateHz ?? 0, timestepMs, toolchain);
    const oncePerTick = toolchain.slowPoissonOncePerTick && mean <= toolchain.slowPoissonBelow;
    this.loops.setRate(this.source(index), tick, mean, Math.exp(-mean), oncePerTick);
    arena.i32[this.dues / 4 + index] = 0;
    if (this.prices)
      this.cycles[index] = drawCycles(this.prices, ((active?.rateHz ?? 0) * timestepMs) / 1000);
  }
}
