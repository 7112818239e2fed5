import { bootMachine } from "@vspin/machine";
import { parseNetwork } from "@vspin/network";
import { readRun, runDocument, simulate } from "@vspin/simulator";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "../../../../../test/scratch.ts";
import { CountedRun } from "./counted-run.ts";
import type { Provenance, ToolchainMapping } from "./messages.ts";

const PERIOD = 200_000;
const scratch = scratchFolder();
const machine = bootMachine({ machine: "spinn3" });

const place = { first: 0, last: 1, x: 0, y: 0, mask: 0, sdram_bytes: 100, sdram_bytes_per_tick: 8 };
const population = { size: 2, delay_stages: 0, stage_ticks: 0 };
const neuron = { receptors: ["excitatory"], units: { v: "mV" }, ring_ticks: 2, ring_shifts: [1] };
/** A source on core 3 drives cells on core 4, whose synapses are on core 5. */
const MAPPING: ToolchainMapping = {
  ...{
    toolchain: "7.4.1",
    timestep_ms: 1,
    time_scale: 1,
    drops_late_spikes: false,
    piece_ticks: null,
    unkept: [],
  },
  populations: [
    { ...population, label: "in", cell_type: "SpikeSourceArray" },
    { ...population, label: "cells", cell_type: "MyModel", neuron },
  ],
  projections: [{ label: "drive", pre: 0, post: 1, receptor: 0 }],
  recorders: [{ population: 0, variable: "spikes", neurons: Uint32Array.of(0, 1), interval_ticks: 1 }],
  cores: [
    { ...place, kind: "synapse", population: 1, p: 5, key: null },
    { ...place, kind: "neuron", population: 1, p: 4, key: null },
    { ...place, kind: "source", population: 0, p: 3, key: 0 },
  ],
  tables: [{ x: 0, y: 0, uncompressed: 1, entries: [[0, 0, 1 << 11]] }],
};

function open(out?: string): CountedRun {
  return new CountedRun(MAPPING, { machine, seed: 1, threads: 1, buildS: 0, summary: true, out });
}

/** The synapse core has these loads, and receives 100 packets. */
function addStretch(
  run: CountedRun,
  loads: number[],
  counters: Record<string, number> = {},
  reports: string[] = [],
) {
  const usage = (shares: number[]) => ({
    cores: [
      {
        ...{
          x: 0,
          y: 0,
          p: 5,
          instructions: 0,
          cycles: 0,
          packetsSent: 0,
          packetsReceived: shares.length && 100,
        },
        ticks: {
          polled: new Uint32Array(shares.length),
          periodCycles: PERIOD,
          count: shares.length,
          cycles: Uint32Array.from(shares, (share) => share * PERIOD),
        },
      },
    ],
    routers: [],
  });
  const cores = Object.entries(counters).map(([name, value]): Provenance["cores"][number] => [
    0,
    0,
    5,
    name,
    value,
  ]);
  // The tick in which a core pauses is not one of the run's.
  const stretch = { ticks: loads.length, before: usage([]), after: usage([...loads, 1]), hostS: 1 };
  run.addStretch(stretch, { cores, routers: [], reports });
}

describe("a run of the ARM engine", () => {
  it("has the loads that were counted, and keeps them in its file", () => {
    const run = open(scratch.path("counted.vspin"));
    addStretch(run, [0.1, 0.5]);
    run.reset();
    addStretch(run, [0.25, 0.15]);
    const document = runDocument(run.finish(false, false));
    expect(document.slippage).toMatchObject({ counted: true, overrun_cores: 0, needed_time_scale_factor: 1 });
    expect(document.slippage.over_time.peak_load).toEqual([0.1, 0.5, 0.25, 0.15]);
    expect(document.slippage.cores[2]).toMatchObject({
      kind: "synapse",
      p: 5,
      mean_load: 0.25,
      worst_load: 0.5,
    });
    expect(document.mapping.cores).toEqual({ neuron: 1, synapse: 1, source: 1, delay: 0, total: 3 });
    expect(document.populations.cells.spikes_from).toBe("incomplete");
    expect(document.warnings.map(({ code }) => code)).toEqual(["spikes_not_counted"]);
    expect(runDocument(readRun(scratch.path("counted.vspin")))).toEqual(document);
  });

  it("needs at least the time scale at which the lost packets would have been handled", () => {
    const run = open();
    const reports = [3, 4].map((p) => `The buffer of cells on 0,0,${p} lost packets.`);
    addStretch(run, [1, 1], { Times_the_input_buffer_lost_packets: 70 }, reports);
    const { slippage, warnings } = runDocument(run.finish(false, false));
    expect(slippage).toMatchObject({
      overrun_cores: 1,
      lost_packets: 70,
      needed_time_scale_factor: 4,
      needed_is_exact: false,
    });
    expect(warnings.filter(({ code }) => code === "toolchain_provenance")).toEqual([
      { code: "toolchain_provenance", message: `${reports[0]} (1 more like this.)` },
    ]);
  });

  it("adds up a core's counters over loads, but not over the runs of one load", () => {
    const run = open();
    addStretch(run, [0.1], { Total_pre_synaptic_events: 10, Max_filled_size_input_buffer: 7 });
    addStretch(run, [0.1], { Total_pre_synaptic_events: 25, Max_filled_size_input_buffer: 7 });
    run.loaded();
    addStretch(run, [0.1], { Total_pre_synaptic_events: 5, Max_filled_size_input_buffer: 3 });
    const { synaptic_events, slippage } = runDocument(run.finish(false, false));
    expect([synaptic_events, slippage.provenance.Max_filled_size_input_buffer]).toEqual([30, 7]);
  });

  it("has the fast engine's digest for the same spikes", async () => {
    const source = {
      label: "in",
      size: 2,
      cell_type: "SpikeSourceArray",
      parameters: { spike_times: [[0], [0, 1]] },
    };
    const steps = [{ op: "run", ms: 2 }, { op: "reset" }, { op: "run", ms: 1 }];
    const fast = await simulate(parseNetwork({ timestep_ms: 1, populations: [source], steps }), {
      threads: 0,
    });
    const run = open();
    addStretch(run, [0, 0]);
    run.addSpikes({ population: 0, ticks: Uint32Array.of(0, 0, 1), neurons: Uint32Array.of(0, 1, 1) });
    run.reset();
    addStretch(run, [0]);
    run.addSpikes({ population: 0, ticks: Uint32Array.of(0, 0), neurons: Uint32Array.of(0, 1) });
    const { record } = run.finish(false, false);
    expect([record.spikeDigest, record.populations[0]]).toEqual([
      fast.record.spikeDigest,
      fast.record.populations[0],
    ]);
  });
});
