import { type Network, type NetworkFile, parseNetwork } from "@vspin/network";
import { simulate } from "./simulate.ts";
import type { Run, SimulationOptions } from "./types.ts";

type Population = NonNullable<NetworkFile["populations"]>[number];
type Projection = NonNullable<NetworkFile["projections"]>[number];

export const poisson = (label: string, size: number, rate: number): Population => ({
  label,
  size,
  cell_type: "SpikeSourcePoisson",
  parameters: { rate },
});

export const timed = (label: string, size: number, spike_times: number[]): Population => ({
  label,
  size,
  cell_type: "SpikeSourceArray",
  parameters: { spike_times },
});

export const cells = (label: string, size: number, more: Partial<Population> = {}): Population => ({
  label,
  size,
  cell_type: "IF_curr_exp",
  ...more,
});

export const allToAll = (pre: string, post: string, synapse: Projection["synapse"]): Projection => ({
  label: `${pre}-${post}`,
  pre,
  post,
  connector: { type: "AllToAllConnector" },
  synapse,
});

export function network(file: NetworkFile, ms = 100): Network {
  return parseNetwork({ timestep_ms: 1, steps: [{ op: "run", ms }], ...file });
}

/** On the calling thread, which starts soonest. */
export function run(of: Network, options: SimulationOptions = {}): Promise<Run> {
  return simulate(of, { seed: 1, threads: 0, ...options });
}

const LEARNING = {
  type: "STDPMechanism",
  weight: 0.5,
  delay: 2,
  timing_dependence: { type: "SpikePairRule", A_plus: 0.02, A_minus: 0.02 },
  weight_dependence: { type: "AdditiveWeightDependence", w_min: 0, w_max: 2 },
};

/** A little of all that a run file holds: two segments, spikes, sampled voltages, delay cores and learning. */
export const VARIED = network({
  title: "A little of everything",
  populations: [poisson("input", 8, 100), cells("cells", 6, { neurons_per_core: 4 })],
  projections: [
    allToAll("input", "cells", LEARNING),
    allToAll("cells", "cells", { weight: 0.25, delay: 100 }),
  ],
  record: [
    { population: "input", variables: ["spikes"], neurons: [2] },
    { population: "cells", variables: ["spikes"] },
    { population: "cells", variables: ["v"], neurons: [1, 5], sampling_interval_ms: 10 },
  ],
  steps: [
    { op: "run", ms: 60 },
    { op: "reset" },
    { op: "set", population: "cells", values: { i_offset: 1 } },
    { op: "run", ms: 35 },
  ],
});
