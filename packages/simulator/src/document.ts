import { sum, type Warning } from "@vspin/base";
import { type FileSummary, msOf } from "@vspin/network";
import { countedTraffic, type Energy, type MapDocument, mapDocument, type Slippage } from "@vspin/profiler";
import { energyOf, slippageOf } from "./profile.ts";
import { rateHz } from "./time.ts";
import type { Run, SpikeSource } from "./types.ts";

/** What `vspin run --json` prints. docs/commands.md explains each field. */
export interface RunDocument {
  version: string;
  engine: "fast" | "arm";
  /** The version of the real toolchain, on the ARM engine. */
  spynnaker?: string;
  title: string;
  seed: number;
  model_ms: number;
  timestep_ms: number;
  partial: boolean;
  arithmetic: string;
  timing: string;
  mapping: MapDocument;
  populations: Record<
    string,
    { size: number; spikes: number; rate_hz: number; last_spike_ms: number | null; spikes_from?: SpikeSource }
  >;
  /** By projection, if any is rewired. Formations and eliminations are counted over all segments. */
  rewiring?: Record<
    string,
    { first_synapses: number; formed: number; eliminated: number; final_synapses: number }
  >;
  synaptic_events: number;
  spike_digest: string;
  host: {
    threads: number;
    backend: "wasm" | "native";
    build_s: number;
    run_s: number;
    real_time_factor: number;
    peak_rss_bytes: number;
    lateness?: { median_ms: number; p99_ms: number; worst_ms: number; ticks_missed: number };
  };
  slippage: Slippage;
  energy: Energy;
  fit?: {
    holds: boolean;
    trials: number;
    neurons_per_core: Record<string, number>;
    synapse_cores?: Record<string, number>;
  };
  overflow?: {
    population: string;
    neuron: number;
    tick: number;
    expression: string;
    equation: string;
    value: number;
  };
  /** What was read from each list and recording. */
  files: FileSummary[];
  warnings: Warning[];
  notes: Warning[];
}

function hostPart({ record, host, modelMs }: Run): RunDocument["host"] {
  const { threads, backend = "wasm", runS, lateness } = record.host;
  return {
    threads,
    backend,
    build_s: host.buildS,
    run_s: runS,
    real_time_factor: modelMs > 0 ? (runS * 1000) / modelMs : 0,
    peak_rss_bytes: host.peakRssBytes,
    lateness: lateness && {
      median_ms: lateness.medianMs,
      p99_ms: lateness.p99Ms,
      worst_ms: lateness.worstMs,
      ticks_missed: lateness.ticksMissed,
    },
  };
}

function populationsPart({
  mapping: { network },
  record,
  modelMs,
  counted,
}: Run): RunDocument["populations"] {
  const entries = network.populations.map(({ label, size }, index) => {
    const { spikes, lastSpikeTick } = record.populations[index];
    const last_spike_ms = lastSpikeTick < 0 ? null : msOf(lastSpikeTick, network.timestepMs);
    const from = counted && { spikes_from: counted.spikesFrom[index] };
    return [label, { size, spikes, rate_hz: rateHz(spikes, size, modelMs), last_spike_ms, ...from }];
  });
  return Object.fromEntries(entries);
}

function rewiringPart({ mapping, record }: Run): RunDocument["rewiring"] {
  const entries = record.projections.flatMap(({ synapses, dynamics }, index) => {
    if (!dynamics?.rewiring) return [];
    const { formed, eliminated, synapses: final_synapses } = dynamics.rewiring;
    const counts = {
      first_synapses: synapses,
      formed: sum(formed.values),
      eliminated: sum(eliminated.values),
    };
    return [[mapping.network.projections[index].label, { ...counts, final_synapses }]];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** A run's summary and profile, as plain data for JSON. */
export function runDocument(run: Run): RunDocument {
  const { mapping, record, fit, counted } = run;
  const slippage = slippageOf(run);
  const labelOf = (population: number) => mapping.network.populations[population].label;
  return {
    version: run.version,
    engine: counted ? "arm" : "fast",
    spynnaker: counted?.spynnaker,
    title: mapping.network.title,
    seed: run.seed,
    model_ms: run.modelMs,
    timestep_ms: mapping.network.timestepMs,
    partial: run.partial,
    arithmetic: run.settings.arithmetic,
    timing: run.settings.timing,
    mapping: mapDocument(mapping, record, counted && countedTraffic(mapping, record)),
    populations: populationsPart(run),
    rewiring: rewiringPart(run),
    synaptic_events: record.synapticEvents,
    spike_digest: record.spikeDigest,
    host: hostPart(run),
    slippage,
    energy: energyOf(run, slippage),
    fit: fit && {
      holds: fit.holds,
      trials: fit.trials,
      neurons_per_core: Object.fromEntries(
        fit.changed.map((index) => [labelOf(index), mapping.populations[index].neuronsPerCore]),
      ),
      synapse_cores: Object.fromEntries(
        fit.changed.flatMap((index) => {
          const { synapseCores } = mapping.populations[index];
          return synapseCores ? [[labelOf(index), synapseCores]] : [];
        }),
      ),
    },
    overflow: record.overflow
      ? { ...record.overflow, population: labelOf(record.overflow.population) }
      : undefined,
    files: mapping.network.files ?? [],
    warnings: run.warnings,
    notes: run.notes ?? [],
  };
}
