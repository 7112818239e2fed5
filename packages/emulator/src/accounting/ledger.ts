import { CORE_KINDS, heldUpPopulations, type PlacedCore } from "@vspin/mapper";
import type { Arena } from "@vspin/runtime";
import { BINS, quantileOf } from "@vspin/runtime";
import { usedChips } from "../chip/sdram.ts";
import { type ThreadContext, tickCycles } from "../context.ts";
import { loadLoops } from "../loops.ts";
import { SeriesBuilder } from "../recording/series.ts";
import type { CoreRecord, Series } from "../types.ts";
import { type Counters, chargeOf } from "./counters.ts";
import { IdleCycles } from "./idle-cycles.ts";

/** See `loops/ledger.ts`. */
interface Loops {
  setTables(cores: number, accounts: number, notes: number, arrivals: number, histograms: number): void;
  setPeriod(cycles: number): void;
  receive(members: number, end: number, packets: number, counters: number): void;
  arrive(members: number, end: number, repeats: number, windows: number, heldUp: number): void;
  rowSurcharge(localCore: number, counters: number, plastic: number): number;
  updateSurcharge(localCore: number): number;
  settle(elapsed: number, counters: number, plastic: number, left: number): number;
  lastLag(): number;
}

// biome-ignore format: a line for each group of fields
const PRICES = [
  "packet", "send", "pipeline", "row", "word",
  "sendLater", "burst", "repeat", "restart", "window", "input", "entries", "due",
] as const;
// biome-ignore format: a line for each group of fields
const ACCOUNT = [
  "idleCycles", "backlog", "worst", "worstLag", "overruns", "firstOverrun",
  "sent", "received", "fetched", "events",
  "packetCycles", "rowCycles", "wordCycles",
  "worstPacketCycles", "worstRowCycles", "worstWordCycles",
  "worstIdleCycles", "laterCycles", "addedWords", "addedRows", "lastSent", "ringAccount", "varies",
  ...PRICES,
] as const;
const WINDOW_UNIT = 256;
type Field = (typeof ACCOUNT)[number];

/** The cores of one thread that some routes reach, as the addresses of a list's start and end. */
export interface Audience {
  start: number;
  end: number;
  /** The length of their senders' updates, in `WINDOW_UNIT`s; 0 where it makes no difference. */
  window: number;
  isHeldUp: boolean;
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
  private readonly at: Record<
    "accounts" | "notes" | "arrivals" | "histograms" | "chipWords" | "left",
    number
  >;
  private readonly peakLoad = new SeriesBuilder("max");
  private readonly lag = new SeriesBuilder("max");

  private readonly context: ThreadContext;
  private readonly heldUp: Set<number>;
  private readonly idle: IdleCycles;

  /** `leads` are those of the fabric. */
  constructor(context: ThreadContext, counters: Counters, leads: number[]) {
    const { arena, mapping } = context;
    this.context = context;
    this.heldUp = heldUpPopulations(mapping);
    this.arena = arena;
    this.counters = counters;
    this.period = tickCycles(context);
    this.cores = context.cores.length;
    this.chips = usedChips(mapping);
    this.at = {
      accounts: arena.allocate(8 * ACCOUNT.length * this.cores),
      notes: arena.allocate(8 * this.cores),
      arrivals: arena.allocate(16 * this.cores),
      histograms: arena.allocate(4 * BINS * this.cores),
      chipWords: arena.allocate(4 * this.chips),
      left: arena.allocate(8 * this.cores),
    };
    for (const [localCore, core] of context.cores.entries()) {
      arena.f64[this.place(localCore, "idleCycles")] = mapping.cores[core].tickCycles;
      arena.f64[this.place(localCore, "firstOverrun")] = -1;
      for (const price of PRICES) arena.f64[this.place(localCore, price)] = context.prices[localCore][price];
      const { firstTick, stage, stopsAt, draws } = context.prices[localCore];
      if (mapping.machine.costs.detail && (firstTick || stage || stopsAt || draws))
        arena.f64[this.place(localCore, "varies")] = 1;
      const owner = CORE_KINDS[mapping.cores[core].kind].servesRows
        ? context.localCoreOf[leads[core]]
        : localCore;
      if (context.prices[owner].input > 0)
        arena.f64[this.place(localCore, "ringAccount")] = 8 * this.place(owner, "idleCycles");
      arena.u32[this.at.notes / 4 + 2 * localCore + 1] = this.at.chipWords + 4 * mapping.cores[core].chip;
    }
    this.loops = loadLoops<Loops>("ledger", context);
    this.loops.setTables(this.cores, this.at.accounts, this.at.notes, this.at.arrivals, this.at.histograms);
    this.loops.setPeriod(this.period);
    this.idle = new IdleCycles(context, (localCore, cycles) => {
      arena.f64[this.place(localCore, "idleCycles")] = cycles;
    });
  }

  private place(localCore: number, field: Field): number {
    return this.at.accounts / 8 + localCore * ACCOUNT.length + ACCOUNT.indexOf(field);
  }

  /** Each member comes with what a packet costs it besides the rows that hold something. */
  audience(members: { localCore: number; rows: number; dmaWords: number }[], sender: PlacedCore): Audience {
    const vectors = members.flatMap(({ localCore, rows, dmaWords }) => chargeOf(localCore, rows, dmaWords));
    const start = this.arena.allocate(4 * vectors.length);
    this.arena.u32.set(vectors, start / 4);
    const { prices } = this.context;
    const isHeldUp = CORE_KINDS[sender.kind].fires && this.heldUp.has(sender.population);
    const restarts = members.some(({ localCore }) => prices[localCore].restart > 0);
    const window = restarts ? Math.ceil(sender.tickCycles / WINDOW_UNIT) : 0;
    return { start, end: start + 4 * vectors.length, window, isHeldUp };
  }

  /** For the tick that is about to be settled. */
  send(localCore: number, packets: number): void {
    this.arena.u32[(this.at.notes >>> 2) + 2 * localCore] += packets;
  }

  /** `repeats` counts the spikes beyond the first of each packet. */
  receive(
    offset: number,
    { start, end, window, isHeldUp }: Audience,
    packets: number,
    repeats: number,
  ): void {
    this.loops.receive(start, end, packets, this.counters.of(offset));
    if (repeats + window > 0)
      this.loops.arrive(start, end, repeats, packets * window, isHeldUp ? packets : 0);
  }

  /** Comes before the rest of a tick. */
  startTick(): void {
    this.idle.startTick();
  }

  /** For board timing: the cycles of this tick that a core's `tickCycles` and its prices per packet, row and word miss. */
  surcharges(localCore: number): { rows: number; update: number } {
    const { loops, counters } = this;
    return {
      rows: loops.rowSurcharge(localCore, counters.of(0), counters.plastic),
      update: loops.updateSurcharge(localCore) + this.idle.extra[localCore],
    };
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
      (this.idle.total(localCore, ticks) + read("packetCycles") + read("rowCycles") + read("wordCycles")) /
      this.period
    );
  }

  reset(): void {
    for (let localCore = 0; localCore < this.cores; localCore++) {
      for (const field of ["backlog", "laterCycles", "addedWords", "addedRows", "lastSent"] as const)
        this.arena.f64[this.place(localCore, field)] = 0;
    }
    this.idle.reset();
  }

  reportCore(localCore: number, ticks: number): CoreRecord {
    const { u32, f64 } = this.arena;
    const read = (field: Field): number => f64[this.place(localCore, field)];
    const idle = ticks > 0 && !read("varies") ? read("idleCycles") : 0;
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
        update: this.idle.total(localCore, ticks),
        packets: read("packetCycles"),
        rows: read("rowCycles"),
        words: read("wordCycles"),
      },
      worstTickCycles: {
        update: read("worstIdleCycles"),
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
