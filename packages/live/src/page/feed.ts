import type { LiveFrame } from "@vspin/emulator";
import type { Network } from "@vspin/network";
import { slowFrameTicks } from "../frames.ts";
import type { PageSlice, PageUpdate } from "./types.ts";

const SLICES_SHOWN = 40;
const RASTER_ROWS = 360;
const MOST_PLOTTED = 36;
const MOST_SPIKES_PER_SLICE = 1500;
/** The real-time factor forgets with this time constant, in host time. */
const MEMORY_MS = 1000;

/** Poisson sources are left out, as their spikes are many and say little. */
function rasterRows({ populations }: Network): number[] {
  const notPoisson = populations.filter(({ kind }) => kind !== "poisson");
  const plotted = (notPoisson.length > 0 ? notPoisson : populations).slice(0, MOST_PLOTTED);
  const each = Math.floor(RASTER_ROWS / plotted.length);
  return populations.map((population) =>
    plotted.includes(population) ? Math.min(population.size, each) : 0,
  );
}

function rounded(value: number): number {
  return Math.round(value * 1000) / 1000;
}

/** Turns frames into the page's slices, and keeps only as many as the page shows. */
export class Feed {
  /** Per population: its rows in the raster. */
  readonly rows: number[];
  readonly sliceTicks: number;
  readonly windowMs: number;
  /** How many slices there have been. */
  made = 0;
  readonly #network: Network;
  readonly #now: () => number;
  /** By population and neuron; -1 for one that is not shown. */
  readonly #rowOf: Int16Array[];
  readonly #slices: PageSlice[] = [];
  #load: number[] = [];
  #ticksBefore = 0;
  #open: { ticks: number; counts: Float64Array; work: Float64Array; spikes: number[] } | undefined;
  #clock = { last: 0, hostMs: 0, modelMs: 0 };

  constructor(network: Network, now: () => number = () => performance.now()) {
    this.#network = network;
    this.#now = now;
    this.rows = rasterRows(network);
    this.sliceTicks = slowFrameTicks(network);
    this.windowMs = SLICES_SHOWN * this.sliceTicks * network.timestepMs;
    let next = 0;
    this.#rowOf = this.rows.map((rows, population) => {
      const rowOf = new Int16Array(rows > 0 ? network.populations[population].size : 0).fill(-1);
      for (let row = 0; row < rows; row++) rowOf[Math.floor((row * rowOf.length) / rows)] = next++;
      return rowOf;
    });
  }

  /** To be called when the run starts or resumes, so that a pause is not counted as host time. */
  restartClock(): void {
    this.#clock.last = this.#now();
  }

  /** Returns whether the frame completed a slice. */
  add({ firstTick, ticks, spikes, spikeCounts, load }: LiveFrame): boolean {
    this.#open ??= {
      ticks: 0,
      counts: new Float64Array(spikeCounts.length),
      work: new Float64Array(load.length),
      spikes: [],
    };
    const open = this.#open;
    for (let at = 0; at < spikes.length; at += 3) {
      const rowOf = this.#rowOf[spikes[at + 1]];
      const row = rowOf.length > 0 ? rowOf[spikes[at + 2]] : -1;
      if (row >= 0) open.spikes.push(open.ticks + spikes[at] - firstTick, row);
    }
    for (let i = 0; i < spikeCounts.length; i++) open.counts[i] += spikeCounts[i];
    for (let core = 0; core < load.length; core++) open.work[core] += load[core] * ticks;
    open.ticks += ticks;
    return open.ticks >= this.sliceTicks && this.closeSlice();
  }

  /** Returns whether there was anything to close. */
  closeSlice(): boolean {
    if (!this.#open) return false;
    const { ticks, counts, work, spikes } = this.#open;
    const { timestepMs, populations } = this.#network;
    const stride = Math.max(1, spikes.length / 2 / MOST_SPIKES_PER_SLICE);
    const kept: number[] = [];
    for (let spike = 0; 2 * Math.floor(spike * stride) < spikes.length; spike++) {
      const at = 2 * Math.floor(spike * stride);
      kept.push(rounded(spikes[at] * timestepMs), spikes[at + 1]);
    }
    this.#slices.push({
      startMs: rounded(this.#ticksBefore * timestepMs),
      endMs: rounded((this.#ticksBefore + ticks) * timestepMs),
      ratesHz: populations.map(({ size }, i) => rounded((1000 * counts[i]) / (size * ticks * timestepMs))),
      spikes: kept,
      thinned: stride > 1,
    });
    if (this.#slices.length > SLICES_SHOWN) this.#slices.shift();
    this.#load = Array.from(work, (total) => rounded(total / ticks));
    this.#ticksBefore += ticks;
    this.#open = undefined;
    this.made++;
    this.#time(ticks * timestepMs);
    return true;
  }

  #time(sliceMs: number): void {
    const { last, hostMs, modelMs } = this.#clock;
    const now = this.#now();
    const keep = Math.exp((last - now) / MEMORY_MS);
    this.#clock = { last: now, hostMs: keep * hostMs + now - last, modelMs: keep * modelMs + sliceMs };
  }

  /** For a browser that has had the first `had` slices. */
  since(had: number): Omit<PageUpdate, "state"> {
    const { hostMs, modelMs } = this.#clock;
    return {
      slices: this.#slices.slice(Math.max(0, this.#slices.length - (this.made - had))),
      load: this.#load,
      realTimeFactor: modelMs > 0 ? hostMs / modelMs : null,
    };
  }
}
