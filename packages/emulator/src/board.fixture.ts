import { bootMachine } from "@vspin/machine";
import { mapNetwork } from "@vspin/mapper";
import { parseNetwork } from "@vspin/network";
import { loadBoard } from "./board.ts";
import { jobOf } from "./host/job.ts";
import { threadContext } from "./host/thread-context.ts";
import { collectRecordings } from "./recording/collect.ts";

export const DEFAULTS = { seed: 1, arithmetic: "s16.15", timing: "ideal", timeScaleFactor: 1, threads: 0 };

export function map(file, options = {}, machine = {}) {
  return mapNetwork(parseNetwork(file), bootMachine(machine), options);
}

/** Runs a mapping's steps; `recorded[segment][population]` holds what it recorded. */
export async function run(mapping, options = {}) {
  const chunks = [];
  const board = await loadBoard(mapping, {
    ...DEFAULTS,
    onRecording: (c) => void chunks.push(c),
    ...options,
  });
  try {
    for (const step of mapping.network.steps) await board.step(step);
    const { host, ...record } = await board.record();
    const connections = await Promise.all(mapping.projections.map((_, index) => board.connections(index)));
    return {
      record,
      host,
      connections,
      recorded: collectRecordings(mapping.network, chunks, record.segmentTicks),
    };
  } finally {
    await board.close();
  }
}

/** What the parts of a board's only thread share, for tests that drive those parts themselves. */
export function contextOf(mapping, options = {}) {
  const job = jobOf(mapping, { ...DEFAULTS, ...options });
  return threadContext(job, { thread: 0, notify() {} });
}

const uniform = (low, high) => ({ distribution: "uniform", low, high });

export function projection(pre, post, connector, weight, delay, more = {}) {
  const synapse = { type: "StaticSynapse", weight, delay, ...more.synapse };
  return { pre, post, connector, ...more, synapse };
}

export const oneToOne = { type: "OneToOneConnector" };
export const allToAll = { type: "AllToAllConnector" };
export const chance = (p_connect) => ({ type: "FixedProbabilityConnector", p_connect });

export function total(records, name) {
  return records.reduce((sum, { provenance }) => sum + (provenance[name] ?? 0), 0);
}

/** Has something of everything: sources, long and short delays, random parameters, noise and learning. */
export function mixedNetwork(shortestDelay = 1) {
  const learning = {
    type: "STDPMechanism",
    timing_dependence: { type: "SpikePairRule", A_plus: 0.01, A_minus: 0.012 },
    weight_dependence: { type: "AdditiveWeightDependence", w_min: 0, w_max: 0.6 },
  };
  return {
    timestep_ms: 1,
    populations: [
      { label: "drive", size: 60, cell_type: "SpikeSourcePoisson", parameters: { rate: uniform(5, 400) } },
      { label: "kick", size: 5, cell_type: "SpikeSourceArray", parameters: { spike_times: [3, 3, 50] } },
      { label: "E", size: 150, cell_type: "IF_curr_exp", parameters: { v_thresh: uniform(-55, -50) } },
      { label: "I", size: 37, cell_type: "Izhikevich", initial_values: { v: uniform(-70, -60) } },
    ],
    projections: [
      projection("drive", "E", chance(0.1), uniform(0.1, 0.4), uniform(shortestDelay, 90)),
      projection("kick", "I", allToAll, 3, shortestDelay),
      projection("E", "E", chance(0.05), 0.2, uniform(shortestDelay, 60), { synapse: learning }),
      projection("E", "I", chance(0.2), 0.8, uniform(shortestDelay, 20)),
      projection("I", "E", chance(0.2), 0.3, shortestDelay + 1, { receptor_type: "inhibitory" }),
    ],
    current_sources: [{ type: "NoisyCurrentSource", parameters: { mean: 0.2, stdev: 0.5 }, population: "E" }],
    record: [
      { population: "E", variables: ["spikes", "v"] },
      { population: "I", variables: ["spikes"] },
    ],
    steps: [{ op: "run", ms: 203 }, { op: "run", ms: 100 }, { op: "reset" }, { op: "run", ms: 150 }],
  };
}
