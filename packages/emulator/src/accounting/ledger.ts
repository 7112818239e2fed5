import type { Arena } from "@vspin/runtime";
import { BINS, quantileOf } from "@vspin/runtime";
import { usedChips } from "../chip/sdram.ts";
import { type ThreadContext, tickCycles } from "../context.ts";
import { loadLoops } from "../loops.ts";
import { SeriesBuilder } from "../recording/series.ts";
import type { CoreRecord, Series } from "../types.ts";
import { type Counters, chargeOf } from "./counters.ts";

/** See `loops/ledger.ts`. */
interface Loops {
  setTables(cores: number, accounts: number, notes: number, histograms: number): void;
  setPeriod(cycles: number): void;
  receive(members: number, end: number, packets: number, counters: number): void;
  settle(elapsed: number, counters: number, plastic: number, left: number): number;
  lastLag(): number;
}

// biome-ignore format: a line for each group of fields
const ACCOUNT = [
  "idleCycles", "backlog", "worst", "worstLag", "overruns", "firstOverrun",
  "sent", "received", "fetched", "events",
  "packetCycles", "rowCycles", "wordCycles",
  "worstPacketCycles", "worstRowCycles", "worstWordCycles",
  "packet", "send", "pipeline", "row", "word",
] as const;
type Field = (typeof ACCOUNT)[number];

/** The cores of one thread that some routes reach, as the addresses of a list's start and end. */
export interface Audience {
  start: number;
  end: number;
}

/** Charges each of a thread's cores for each tick's work, in board time. */
export class Ledger {
  private readonly arena: Arena;
  private readonly loops: Loops;
  private readonly counters: Counters;
  private readonly period: number;
  private readonly cores: number;
  private readonly chips: number;
  /** The addresses of the tables. */
  private readonly at: Record<"accounts" | "notes" | "histograms" | "chipWords" | "left", number>;
  private readonly peakLoad = new SeriesBuilder("max");
  private readonly lag = new SeriesBuilder("max");

  constructor(context: ThreadContext, counters: Counters) {
    const { arena, mapping } = context;
    this.arena = arena;
    this.counters = counters;
    this.period = tickCycles(context);
    this.cores = context.cores.length;
    this.chips = usedChips(mapping);
    this.at = {
      accounts: arena.allocate(8 * ACCOUNT.length * this.cores),
      notes: arena.allocate(8 * this.cores),
      histograms: arena.allocate(4 * BINS * this.cores),
      chipWords: arena.allocate(4 * this.chips),
      left: arena.allocate(8 * this.cores),
    };
    for (const [localCore, core] of context.cores.entries()) {
      arena.f64[this.place(localCore, "idleCycles")] = mapping.cores[core].tickCycles;
      arena.f64[this.place(localCore, "firstOverrun")] = -1;
      for (const price of ["packet", "send", "pipeline", "row", "word"] as const)
        arena.f64[this.place(localCore, price)] = context.prices[localCore][price];
      arena.u32[this.at.notes / 4 + 2 * localCore + 1] = this.at.chipWords + 4 * mapping.cores[core].chip;
    }
    this.loops = loadLoops<Loops>("ledger", context);
    this.loops.setTables(this.cores, this.at.accounts, this.at.notes, this.at.histograms);
    this.loops.setPeriod(this.period);
  }

  private place(localCore: number, field: Field): number {
    return this.at.accounts / 8 + localCore * ACCOUNT.length + ACCOUNT.indexOf(field);
  }

  /** Each member comes with what a packet costs it besides the rows that hold something. */
  audience(members: { localCore: number; rows: number; dmaWords: number }[]): Audience {
    const vectors = members.flatMap(({ localCore, rows, dmaWords }) => chargeOf(localCore, rows, dmaWords));
    const start = this.arena.allocate(4 * vectors.length);
    this.arena.u32.set(vectors, start / 4);
    return { start, end: start + 4 * vectors.length };
  }

  /** For the tick that is about to be settled. */
  send(localCore: number, packets: number): void {
    this.arena.u32[(this.at.notes >>> 2) + 2 * localCore] += packets;
  }

  receive(offset: number, { start, end }: Audience, packets: number): void {
    this.loops.receive(start, end, packets, this.counters.of(offset));
  }

  /**
   * Settles the tick at `offset` in the window, and clears its counters. Each chip's SDRAM words are written to
   * `dma`, from `dmaAt`. Under board timing `left` holds the ticks of work that each core really has left.
   */
  settle(offset: number, elapsed: number, dma: Uint32Array, dmaAt: number, left?: Float64Array): void {
    const { at, counters, loops } = this;
    const { u32, f64 } = this.arena;
    if (left) f64.set(left, at.left / 8);
    const plastic = counters.plastic && counters.plastic + offset * counters.tickBytes;
    const peak = loops.settle(elapsed, counters.of(offset), plastic, left ? at.left : 0);
    this.peakLoad.add(elapsed, peak / this.period);
    const lag = loops.lastLag();
    if (lag > 0) this.lag.add(elapsed, lag);
    for (let chip = 0, from = at.chipWords >>> 2; chip < this.chips; chip++, from++) {
      dma[dmaAt + chip] = u32[from];
      u32[from] = 0;
    }
  }

  /** The ticks' worth of work that a core has been given in `ticks` ticks. */
  work(localCore: number, ticks: number): number {
    const read = (field: Field): number => this.arena.f64[this.place(localCore, field)];
    return (
      (read("idleCycles") * ticks + read("packetCycles") + read("rowCycles") + read("wordCycles")) /
      this.period
    );
  }

  reset(): void {
    for (let localCore = 0; localCore < this.cores; localCore++)
      this.arena.f64[this.place(localCore, "backlog")] = 0;
  }

  reportCore(localCore: number, ticks: number): CoreRecord {
    const { u32, f64 } = this.arena;
    const read = (field: Field): number => f64[this.place(localCore, field)];
    const idle = ticks > 0 ? read("idleCycles") : 0;
    const mean = this.work(localCore, ticks) / Math.max(1, ticks);
    const worst = Math.max(mean, read("worst"));
    const countIn = (bin: number): number => u32[this.at.histograms / 4 + bin * this.cores + localCore];
    return {
      load: {
        mean,
        worst,
        overrunTicks: read("overruns"),
        firstOverrunTick: read("firstOverrun"),
        worstLagTicks: read("worstLag"),
        p99: Math.min(worst, Math.max(idle, quantileOf(countIn, 0.99, ticks)) / this.period),
      },
      cycles: {
        update: idle * ticks,
        packets: read("packetCycles"),
        rows: read("rowCycles"),
        words: read("wordCycles"),
      },
      worstTickCycles: {
        update: idle,
        packets: read("worstPacketCycles"),
        rows: read("worstRowCycles"),
        words: read("worstWordCycles"),
      },
      packetsSent: read("sent"),
      packetsReceived: read("received"),
      rowsFetched: read("fetched"),
      synapticEvents: read("events"),
      provenance: {},
    };
  }

  reportSeries(ticks: number): { peakLoad: Series; lagTicks: Series } {
    return { peakLoad: this.peakLoad.build(ticks), lagTicks: this.lag.build(ticks) };
  }
}
