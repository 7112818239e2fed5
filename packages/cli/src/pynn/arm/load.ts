import { crc32 } from "node:zlib";
import type { CoreUsage } from "@vspin/arm";
import type { CoreRecord, SeriesBuilder } from "@vspin/emulator";
import type { Counted } from "@vspin/simulator";
import { Counters } from "./counters.ts";

const LOAD_BINS = 1000;
/** A tick without sleep needed more than it had. How much more, its cycles cannot say. */
const OVERRUN = 1.01;
/** A synapse core stops 200 cycles early, and so sleeps for a little of even a tick that it could not finish. */
const HAND_OVER_MARGIN = 200;
const NO_BREAKDOWN = { update: 0, packets: 0, rows: 0, words: 0 };

/** The toolchain's counters of ticks that a core did not finish in time. */
const OVERRUN_COUNTERS = [
  "Times_the_timer_tic_over_ran",
  "Timer tick overruns",
  "Times_the_transfer_did_not_complete_in_time",
  "Times_a_time_step_was_skipped",
];

/** One core's work, over the stretches in which the network ran. */
export class CoreTally {
  readonly provenance = new Counters();
  private readonly loads = new Uint32Array(LOAD_BINS + 1);
  private readonly totals = { instructions: 0, cycles: 0, packetsSent: 0, packetsReceived: 0 };
  private ticks = 0;
  private summedLoad = 0;
  private worst = 0;
  private fullTicks = 0;
  private firstFullTick = -1;
  private digest = 0;
  private readonly polls: boolean;

  /** A core that `polls` waits for spikes without sleeping, as a synapse core does. That is not counted as load. */
  constructor(polls: boolean) {
    this.polls = polls;
  }

  /** `peaks` takes the load of each of the stretch's `ticks`. Work after the last, such as pausing, counts in the totals alone. */
  add(before: CoreUsage, after: CoreUsage, ticks: number, peaks: SeriesBuilder): void {
    for (const name of Object.keys(this.totals) as (keyof typeof this.totals)[])
      this.totals[name] += after[name] - before[name];
    const { periodCycles } = after.ticks;
    const cycles = after.ticks.cycles.subarray(before.ticks.count, before.ticks.count + ticks);
    this.digest = crc32(cycles, this.digest);
    for (const [tick, busy] of cycles.entries()) {
      const working = this.polls ? busy - after.ticks.polled[before.ticks.count + tick] : busy;
      const load = working >= periodCycles - (this.polls ? HAND_OVER_MARGIN : 0) ? 1 : working / periodCycles;
      peaks.add(this.ticks + tick, load);
      this.loads[Math.ceil(load * LOAD_BINS)]++;
      this.summedLoad += load;
      this.worst = Math.max(this.worst, load);
      if (load < 1) continue;
      if (this.fullTicks++ === 0) this.firstFullTick = this.ticks + tick;
    }
    this.ticks += ticks;
  }

  private percentile(share: number): number {
    let left = share * this.loads.reduce((sum, count) => sum + count, 0);
    const bin = this.loads.findIndex((count) => {
      left -= count;
      return left <= 0;
    });
    return Math.min(this.worst, bin / LOAD_BINS);
  }

  /** The least that an overloaded core needed: it shed packets and updates, and so did only part of its work. */
  private demand(provenance: Record<string, number>, mean: number): number {
    const {
      Times_the_input_buffer_lost_packets: lost = 0,
      Times_the_background_queue_overloaded: skipped = 0,
    } = provenance;
    const shed = Math.max(lost / Math.max(1, this.totals.packetsReceived), skipped / Math.max(1, this.ticks));
    return Math.max(OVERRUN, shed < 1 ? mean / (1 - shed) : 0);
  }

  report(): { record: CoreRecord; counted: Counted["cores"][number] } {
    const provenance = this.provenance.totals();
    const { instructions, cycles, packetsSent, packetsReceived } = this.totals;
    const mean = this.summedLoad / Math.max(1, this.ticks);
    const overrunTicks = Math.max(this.fullTicks, ...OVERRUN_COUNTERS.map((name) => provenance[name] ?? 0));
    const load = {
      mean,
      p99: this.percentile(0.99),
      worst: overrunTicks > 0 ? this.demand(provenance, mean) : this.worst,
      overrunTicks,
      firstOverrunTick: this.firstFullTick,
      worstLagTicks: Math.max(
        provenance.Max_number_of_times_timer_tic_over_ran ?? 0,
        (provenance.Max_backgrounds_queued ?? 0) - 1,
      ),
    };
    return {
      record: {
        ...{
          load,
          cycles: NO_BREAKDOWN,
          worstTickCycles: NO_BREAKDOWN,
          packetsSent,
          packetsReceived,
          provenance,
        },
        rowsFetched: provenance["DMA's that were completed"] ?? 0,
        synapticEvents: provenance.Total_pre_synaptic_events ?? 0,
      },
      counted: { instructions, cycles, cyclesDigest: this.digest.toString(16).padStart(8, "0") },
    };
  }
}
