import { sum, type Timing } from "@vspin/base";
import type { BoardRecord, Series } from "@vspin/emulator";
import type { Mapping } from "@vspin/mapper";
import { takesRows } from "@vspin/mapper";
import { describeCore, diagnose, keepsUp } from "./causes.ts";
import { adviseSlicing, type SlicingAdvice } from "./slicing.ts";
import type { Loss, Peaks, Slippage } from "./types.ts";

const MOST_BINS = 100;

export interface SlippageOptions {
  timeScaleFactor: number;
  timing: Timing;
  /** The same run under ideal timing. Only that shows the load of the spikes as they should have been. */
  idealRecord?: BoardRecord;
}

/** Whether the board kept up in a run, and if not where, why, and what would cure it. */
export function profileSlippage(mapping: Mapping, record: BoardRecord, options: SlippageOptions): Slippage {
  const { timing, timeScaleFactor, idealRecord } = options;
  const { timestepMs } = mapping.network;
  const diagnosis = diagnose(mapping, peaksOf(mapping, idealRecord ?? record), timeScaleFactor);
  const losses = lossesOf(mapping, record);
  const group = Math.ceil(record.peakLoad.values.length / MOST_BINS) || 1;
  return {
    timing,
    ...diagnosis,
    needed_is_exact: timing === "ideal" || idealRecord !== undefined || keepsUp(diagnosis),
    overrun_cores: record.cores.filter(({ load }) => load.overrunTicks > 0).length,
    lost_packets: losses.reduce((sum, { packets }) => sum + packets, 0),
    losses,
    provenance: provenanceTotals(record),
    over_time: {
      bin_ms: record.peakLoad.binTicks * group * timestepMs,
      peak_load: maxima(record.peakLoad, group),
      lag_ms: maxima(record.lagTicks, group).map((ticks) => ticks * timestepMs),
    },
    cores: record.cores.map(({ load, provenance }, index) => ({
      ...describeCore(mapping, mapping.cores[index]),
      mean_load: load.mean,
      p99_load: load.p99,
      worst_load: load.worst,
      overrun_ticks: load.overrunTicks,
      first_overrun_ms: load.firstOverrunTick < 0 ? null : load.firstOverrunTick * timestepMs,
      worst_lag_ms: load.worstLagTicks * timestepMs,
      provenance,
    })),
  };
}

/** From a run under ideal timing: fewer neurons per core for each population that overran. Empty if none did. */
export function proposeNeuronsPerCore(mapping: Mapping, record: BoardRecord): SlicingAdvice[] {
  return adviseSlicing(mapping, peaksOf(mapping, record));
}

function peaksOf({ network }: Mapping, record: BoardRecord): Peaks {
  const seconds = (Math.max(1, sum(record.segmentTicks)) * network.timestepMs) / 1000;
  return {
    cores: record.cores.map(({ load, worstTickCycles }) => ({ load: load.worst, cycles: worstTickCycles })),
    chips: record.chips.map(({ sdram, router, links }) => ({
      sdram: sdram.worst,
      router: router.worst,
      links: links.map(({ worst }) => worst),
    })),
    ratesHz: record.populations.map(
      ({ spikes }, index) => spikes / network.populations[index].size / seconds,
    ),
  };
}

function lossesOf(mapping: Mapping, record: BoardRecord): Loss[] {
  const { network, machine } = mapping;
  const atCores = record.cores.flatMap(({ provenance }, index): Loss[] => {
    const { population, x, y, p } = describeCore(mapping, mapping.cores[index]);
    const { Times_the_input_buffer_lost_packets: overflowed = 0, Number_of_late_spikes: late = 0 } =
      provenance;
    const dropsLate = network.settings.dropLateSpikes && takesRows(mapping, mapping.cores[index]);
    return [
      { place: "input_buffer", x, y, p, population, packets: overflowed },
      { place: "late_spike_dropped", x, y, p, population, packets: dropsLate ? late : 0 },
    ];
  });
  const atRouters = record.chips.map(({ provenance }, index): Loss => {
    const { x, y } = machine.chips[index];
    const { Missed_For_Reinjection: missed = 0, Reinjection_Overflows: overflowed = 0 } = provenance;
    const unrouted = provenance.Dropped_Multicast_Packets_via_local_transmission ?? 0;
    return { place: "router", x, y, packets: missed + overflowed + unrouted };
  });
  return [...atCores, ...atRouters]
    .filter(({ packets }) => packets > 0)
    .sort((a, b) => b.packets - a.packets);
}

function provenanceTotals({ cores, chips }: BoardRecord): Record<string, number> {
  const totals: Record<string, number> = {};
  for (const { provenance } of [...cores, ...chips]) {
    for (const [name, count] of Object.entries(provenance)) {
      const sofar = totals[name] ?? 0;
      totals[name] = /^(Max|Last)/.test(name) ? Math.max(sofar, count) : sofar + count;
    }
  }
  return totals;
}

function maxima({ values }: Series, group: number): number[] {
  return Array.from({ length: Math.ceil(values.length / group) }, (_, bin) =>
    Math.max(...values.subarray(bin * group, (bin + 1) * group)),
  );
}
