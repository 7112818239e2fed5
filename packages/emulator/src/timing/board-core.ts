import { CORE_KINDS, type Prices } from "@vspin/mapper";
import type { CoreApp } from "../apps/core-app.ts";
import { tickCycles } from "../context.ts";
import type { Row, RowOutcome } from "../synapses/rows.ts";
import type { CoreRecord } from "../types.ts";
import { CoreSchedule, followsTimer, overrunProvenance } from "./core-schedule.ts";
import { type Arrival, InputBuffer } from "./input-buffer.ts";
import type { ThreadParts } from "./scheduler.ts";

/** One core under board timing: packets pre-empt its updates, and what does not fit a tick is late or lost. */
export class BoardCore {
  readonly app: CoreApp;
  readonly input: InputBuffer;
  /** Packets sent in this tick. */
  sent = 0;
  private readonly parts: ThreadParts;
  private readonly index: number;
  private readonly prices: Prices;
  private readonly schedule: CoreSchedule;
  private readonly followsTimer: boolean;
  private readonly outcome: RowOutcome = { skipped: 0, plasticEvents: 0 };
  private readonly done = { packets: 0, fetches: 0, events: 0, mostLateness: 0 };

  constructor(parts: ThreadParts, app: CoreApp) {
    const { context } = parts;
    const { mapping } = context;
    this.parts = parts;
    this.index = context.cores[app.localCore];
    const placed = mapping.cores[this.index];
    this.app = app;
    // A synapse core stops in time to hand over its input, so there it is packets that must wait.
    const reserved = CORE_KINDS[placed.kind].servesRows ? placed.tickCycles : 0;
    this.schedule = new CoreSchedule(placed.tickCycles - reserved);
    this.prices = context.prices[app.localCore];
    this.followsTimer = followsTimer(mapping, this.index);
    const size = app.inputBufferSize ?? mapping.network.settings.incomingSpikeBufferSize;
    this.input = new InputBuffer(size, this.prices, Math.max(0, tickCycles(context) - reserved));
  }

  timerFires(tick: number): void {
    const { app, schedule, followsTimer } = this;
    this.input.timerFires(followsTimer && this.parts.context.mapping.network.settings.dropLateSpikes);
    const updates = schedule.timerFires();
    if (updates === 0 && followsTimer) this.parts.rings[this.app.localCore]?.postpone(tick);
    for (let update = 0; update < updates; update++, schedule.updates++)
      app.update(followsTimer ? tick : schedule.updates);
  }

  /** Uses the rest of the tick, and returns the cycles of work left over. */
  work(tick: number, dmaAllowance: number): number {
    const { rows, update } = this.parts.accounts.ledger.surcharges(this.app.localCore);
    const free = this.input.drain(dmaAllowance, rows, (arrival) => this.process(arrival, tick));
    this.schedule.tickEnds(this.sent * this.prices.send + update, free);
    this.sent = 0;
    return this.input.cyclesLeft + this.schedule.cyclesLeft;
  }

  /** Takes in what a Poisson core has written to SDRAM for the next tick. */
  takeWritten(rows: Row[], count: number, tick: number): void {
    for (let spike = 0; spike < count; spike++) {
      for (const row of rows) {
        row.process(tick, 0, tick, this.outcome);
        this.done.events += row.length;
        this.parts.counters.addRow(0, this.app.localCore, 0, row.length, 0);
      }
    }
  }

  private process({ packet, rows, fetches }: Arrival, tick: number): number {
    const { fabric, counters, context } = this.parts;
    const { toolchain, populations } = context.mapping;
    const { app, outcome, done } = this;
    const route = fabric.routes[packet.route];
    const colours = 2 ** toolchain.colourBits;
    const lateness = (((tick - packet.tick) % colours) + colours) % colours;
    const from = (this.followsTimer ? tick : this.schedule.updates - 1) - lateness;
    done.packets++;
    done.fetches += fetches;
    done.mostLateness = Math.max(done.mostLateness, lateness);
    app.receive?.(packet, from);

    const sent = Math.max(0, tick - lateness - route.stage * populations[route.population].stageTicks);
    outcome.plasticEvents = 0;
    for (let spike = 0; spike < packet.count; spike++) {
      for (const row of rows) {
        row.process(from, lateness, sent, outcome);
        done.events += row.length;
      }
    }
    const cycles = outcome.plasticEvents * this.prices.plasticEvent;
    if (cycles > 0) counters.addPlasticCycles(0, this.app.localCore, 0, cycles);
    return cycles;
  }

  reset(): void {
    this.input.reset();
    this.schedule.reset();
  }

  /** The ledger knows what a core was asked to do; this is what it did. */
  amend(record: CoreRecord): void {
    const { input, schedule, outcome, done, app } = this;
    record.packetsReceived = done.packets;
    record.rowsFetched = done.fetches;
    record.synapticEvents = done.events - outcome.skipped;
    const lostUpdates = this.followsTimer
      ? "Times_the_background_queue_overloaded"
      : "Times_the_callback_queue_was_overloaded";
    Object.assign(
      record.provenance,
      overrunProvenance(this.parts.context.mapping, this.index, schedule.overruns, schedule.mostQueued),
      {
        [lostUpdates]: schedule.lostUpdates,
        Times_the_input_buffer_lost_packets: input.lost,
        Number_of_late_spikes: input.late,
        "Skipped synapses": outcome.skipped,
        "Max late spike": done.mostLateness,
        Max_filled_size_input_buffer: input.mostFilled,
      },
      app.provenance?.(),
    );
  }
}
