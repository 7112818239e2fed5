import { type Setup, tickCycles } from "../engine/setup.ts";
import { SeriesBuilder } from "../recording/series.ts";
import type { CoreRecord, CycleBreakdown, Series } from "../types.ts";
import { COUNTERS, type Counters, DMA_WORDS, PACKETS, ROWS, WORDS } from "./counters.ts";
import { Gauges } from "./gauges.ts";
import { Histograms, rankOf } from "./histograms.ts";

/** A core's running totals, side by side. The first three are cycles; the worst tick's follow. */
const PACKET_CYCLES = 0;
const ROW_CYCLES = 1;
const WORD_CYCLES = 2;
const WORST = 3;
const SENT = 6;
const RECEIVED = 7;
const FETCHED = 8;
const EVENTS = 9;
const FIELDS = 10;

/** Charges each of a thread's cores for each tick's work, in board time. */
export class Ledger {
  /** By slot: packets sent in the tick that is about to be settled. */
  readonly sent: Uint32Array;
  private readonly setup: Setup;
  private readonly counters: Counters;
  private readonly period: number;
  private readonly idle: Float64Array;
  private readonly chipOf: Uint32Array;
  private readonly busiestIdle: number;
  private readonly totals: Float64Array;
  private readonly gauges: Gauges;
  /** Only of the ticks in which a core did more than idle. */
  private readonly histograms: Histograms;
  private readonly peakLoad = new SeriesBuilder("max");
  private readonly lag = new SeriesBuilder("max");

  constructor(setup: Setup, counters: Counters) {
    const cores = setup.cores.map((core) => setup.mapping.cores[core]);
    this.setup = setup;
    this.counters = counters;
    this.period = tickCycles(setup);
    this.idle = Float64Array.from(cores, (core) => core.tickCycles);
    this.chipOf = Uint32Array.from(cores, (core) => core.chip);
    this.busiestIdle = this.idle.reduce((a, b) => Math.max(a, b), 0);
    this.sent = new Uint32Array(cores.length);
    this.totals = new Float64Array(cores.length * FIELDS);
    this.gauges = new Gauges(cores.length);
    this.histograms = new Histograms(cores.length);
  }

  /**
   * Settles the tick at `offset` in the window, and clears its counters. Each chip's SDRAM words are added to
   * `dma`, from `dmaAt`. Under board timing `left` holds the ticks of work that each core really has left.
   */
  settle(offset: number, elapsed: number, dma: Uint32Array, dmaAt: number, left?: Float64Array): void {
    const { idle, sent, period, gauges } = this;
    const { i32 } = this.setup.arena;
    const { backlog } = gauges;
    const anyOverIdle = this.busiestIdle > period || left !== undefined;
    let peak = this.busiestIdle;
    let lag = 0;
    for (let slot = 0, at = this.counters.index(offset, 0); slot < idle.length; slot++, at += COUNTERS) {
      let cycles = idle[slot];
      if ((i32[at + PACKETS] | sent[slot]) !== 0 || left) {
        dma[dmaAt + this.chipOf[slot]] += i32[at + DMA_WORDS];
        cycles += this.charge(offset, slot, at);
        this.histograms.add(slot, cycles);
        if (cycles > peak) peak = cycles;
      } else if (!anyOverIdle && backlog[slot] === 0) continue;
      const work = cycles / period;
      const behind = left
        ? gauges.settle(slot, elapsed, work, left[slot])
        : gauges.charge(slot, elapsed, work);
      if (behind > lag) lag = behind;
    }
    this.peakLoad.add(elapsed, peak / period);
    if (lag > 0) this.lag.add(elapsed, lag);
  }

  /** Returns the cycles beyond an idle tick's. */
  private charge(offset: number, slot: number, at: number): number {
    const { totals } = this;
    const { i32 } = this.setup.arena;
    const { costs } = this.setup.mapping.machine;
    const { plasticRowCycles, plasticWordCycles, slots } = this.counters;
    const plastic = offset * slots + slot;
    const rows = i32[at + ROWS];
    const packetCycles = i32[at + PACKETS] * costs.packet + this.sent[slot] * costs.send;
    const rowCycles = (rows > 0 ? costs.pipeline + rows * costs.row : 0) + plasticRowCycles[plastic];
    const wordCycles = i32[at + WORDS] * costs.word + plasticWordCycles[plastic];
    const cycles = packetCycles + rowCycles + wordCycles;

    const own = slot * FIELDS;
    totals[own + PACKET_CYCLES] += packetCycles;
    totals[own + ROW_CYCLES] += rowCycles;
    totals[own + WORD_CYCLES] += wordCycles;
    totals[own + SENT] += this.sent[slot];
    totals[own + RECEIVED] += i32[at + PACKETS];
    totals[own + FETCHED] += rows;
    totals[own + EVENTS] += i32[at + WORDS];
    if ((this.idle[slot] + cycles) / this.period > this.gauges.worst[slot]) {
      totals[own + WORST + PACKET_CYCLES] = packetCycles;
      totals[own + WORST + ROW_CYCLES] = rowCycles;
      totals[own + WORST + WORD_CYCLES] = wordCycles;
    }

    i32[at + PACKETS] = i32[at + ROWS] = i32[at + WORDS] = i32[at + DMA_WORDS] = 0;
    plasticRowCycles[plastic] = plasticWordCycles[plastic] = 0;
    this.sent[slot] = 0;
    return cycles;
  }

  /** The ticks' worth of work that a core has been given in `ticks` ticks. */
  work(slot: number, ticks: number): number {
    const { update, packets, rows, words } = this.breakdown(slot * FIELDS, this.idle[slot] * ticks);
    return (update + packets + rows + words) / this.period;
  }

  private breakdown(at: number, update: number): CycleBreakdown {
    const { totals } = this;
    return {
      update,
      packets: totals[at + PACKET_CYCLES],
      rows: totals[at + ROW_CYCLES],
      words: totals[at + WORD_CYCLES],
    };
  }

  reset(): void {
    this.gauges.clearBacklog();
  }

  reportCore(slot: number, ticks: number): CoreRecord {
    const own = slot * FIELDS;
    const idle = ticks > 0 ? this.idle[slot] : 0;
    const load = this.gauges.load(slot, this.work(slot, ticks) / Math.max(1, ticks));
    const p99 = Math.max(idle, this.histograms.largest(slot, rankOf(0.99, ticks))) / this.period;
    return {
      load: { ...load, p99: Math.min(p99, load.worst) },
      cycles: this.breakdown(own, idle * ticks),
      worstTickCycles: this.breakdown(own + WORST, idle),
      packetsSent: this.totals[own + SENT],
      packetsReceived: this.totals[own + RECEIVED],
      rowsFetched: this.totals[own + FETCHED],
      synapticEvents: this.totals[own + EVENTS],
      provenance: {},
    };
  }

  reportSeries(ticks: number): { peakLoad: Series; lagTicks: Series } {
    return { peakLoad: this.peakLoad.build(ticks), lagTicks: this.lag.build(ticks) };
  }
}
