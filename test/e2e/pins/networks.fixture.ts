import { cellModel } from "@vspin/cells";
import { allToAll, chance, oneToOne, projection } from "../../../packages/emulator/src/board.fixture.ts";

const uniform = (low, high) => ({ distribution: "uniform", low, high });
const runs = (ms) => ({ op: "run", ms });
const poisson = (label, size, rate) => ({
  label,
  size,
  cell_type: "SpikeSourcePoisson",
  parameters: { rate },
});

/** A few cells of one type, with Poisson input into each receptor. */
export function drivenCells(cell_type) {
  const receptors = cellModel(cell_type, "cell").receptors.map(({ name }) => name);
  const isDetailed = /Hodgkin|Compartment/.test(cell_type);
  const weight = isDetailed ? 0.01 : /cond/.test(cell_type) ? 0.05 : 2;
  return {
    timestep_ms: 0.1,
    populations: [poisson("drive", 40, 150), { label: "cells", size: 9, cell_type }],
    projections: receptors.map((receptor_type) => {
      const share = /inhibitory/.test(receptor_type) ? 0.1 : 1;
      const weights = uniform(0.2 * share * weight, share * weight);
      return projection("drive", "cells", chance(0.5), weights, uniform(0.1, 3), { receptor_type });
    }),
    current_sources: [{ type: "DCSource", parameters: { amplitude: 1, start: 5 }, population: "cells" }],
    record: [{ population: "cells", variables: ["spikes", "v", "gsyn_exc", "gsyn_inh"] }],
    steps: [runs(60)],
  };
}

/** Every spike source and current source, and every step that changes one. */
export function sources() {
  const current = (type, parameters, neurons) => ({ type, parameters, population: "cells", neurons });
  const set = (population, values) => ({ op: "set", population, values });
  const schedule = { rates: [50, 2000, 15000], starts: [0, 40, 90] };
  const labels = ["steady", "scheduled", "listed", "injected"];
  return {
    timestep_ms: 1,
    populations: [
      { ...poisson("steady", 30, uniform(1, 900)), max_rate_hz: 900, seed: 9 },
      { label: "scheduled", size: 3, cell_type: "SpikeSourcePoissonVariable", parameters: schedule },
      {
        label: "listed",
        size: 2,
        cell_type: "SpikeSourceArray",
        parameters: { spike_times: [[2, 2, 30.5], [7]] },
      },
      { label: "injected", size: 4, cell_type: "SpikeInjector" },
      { label: "cells", size: 12, cell_type: "IF_curr_exp", initial_values: { v: uniform(-65, -55) } },
    ],
    projections: labels.map((label) => projection(label, "cells", allToAll, 0.02, uniform(1, 30))),
    current_sources: [
      current("DCSource", { amplitude: 0.8, start: 10, stop: 70 }, [0, 1, 2]),
      current("StepCurrentSource", { times: [5, 50], amplitudes: [1.5, -0.2] }, [2, 3]),
      current("ACSource", { amplitude: 1, offset: 0.5, frequency: 40, phase: 30 }, [4, 5]),
      current("NoisyCurrentSource", { mean: 0.5, stdev: 1 }, [6, 7]),
    ],
    record: [
      ...labels.map((population) => ({ population, variables: ["spikes"] })),
      { population: "cells", variables: ["spikes", "v"], sampling_interval_ms: 2 },
    ],
    steps: [
      runs(60),
      set("steady", { rate: 100 }),
      set("listed", { spike_times: [70, 80] }),
      set("cells", { tau_m: uniform(10, 20) }),
      { op: "initialize", population: "cells", values: { v: -52 } },
      runs(40),
      { op: "currents", current_sources: [current("DCSource", { amplitude: 2 })] },
      { op: "reset" },
      runs(50),
    ],
  };
}

const stdp = (timing_dependence, weight_dependence = {}, more = {}) => ({
  type: "STDPMechanism",
  timing_dependence,
  weight_dependence: { type: "AdditiveWeightDependence", w_max: 1, ...weight_dependence },
  ...more,
});
const pairs = { type: "SpikePairRule", A_plus: 0.02, A_minus: 0.021 };
const triplets = { tau_plus: 17, tau_minus: 34, tau_x: 101, tau_y: 125, A_plus: 0.005, A_minus: 0.007 };
const everyFunction = {
  extends: "MultiplicativeWeightDependence",
  parameters: { mu: 0.4 },
  potentiate: ["w = min(w + A_plus * w ** mu * exp(-w) * x, w_max)"],
  depress: ["w = max(w - A_minus * log(1 + sqrt(abs(w))) * x - floor(x) / 1000, w_min)"],
};

export const SYNAPSES = {
  pairs: stdp(pairs),
  "pairs, no back-propagation delay": stdp(pairs, {}, { backprop_delay: false }),
  "pairs, multiplicative": stdp(pairs, { type: "MultiplicativeWeightDependence" }),
  "nearest pairs": stdp({ ...pairs, type: "SpikeNearestPairRule" }),
  triplets: stdp(
    { type: "PfisterSpikeTriplet", ...triplets },
    { type: "WeightDependenceAdditiveTriplet", A3_plus: 0.003, A3_minus: 0.001 },
  ),
  Vogels: stdp({ type: "Vogels2011Rule", alpha: 0.4 }),
  recurrent: stdp({ type: "RecurrentRule", accumulator_depression: -2, accumulator_potentiation: 2 }),
  "recurrent, one window": stdp({
    type: "RecurrentRule",
    accumulator_depression: -2,
    accumulator_potentiation: 2,
    dual_fsm: false,
  }),
  "a user's rule with every function": stdp(pairs, { type: everyFunction }),
  facilitating: { type: "FacilitatingSynapse", tau_p: 100, f: 0.2, p0: 0.1 },
};

export function learning(synapse) {
  return {
    timestep_ms: 1,
    populations: [
      poisson("inputs", 20, uniform(4, 60)),
      poisson("teacher", 6, 40),
      { label: "cells", size: 6, cell_type: "IF_curr_exp" },
    ],
    projections: [
      projection("inputs", "cells", chance(0.7), uniform(0.3, 0.7), uniform(1, 24), { synapse }),
      projection("teacher", "cells", oneToOne, 4, 1),
    ],
    record: [{ population: "cells", variables: ["spikes", "gsyn_exc"] }],
    steps: [runs(500)],
  };
}

const flood = (source, cells, connector, weight, ms, settings) => ({
  timestep_ms: 1,
  settings,
  populations: [source, { label: "cells", cell_type: "IF_curr_exp", ...cells }],
  projections: [projection("flood", "cells", connector, weight, uniform(1, 40))],
  record: [{ population: "cells", variables: ["v"] }],
  steps: [runs(ms)],
});

/** Each comes with a provenance count that its overload must raise under board timing. */
export const OVERLOADS = {
  "a core": {
    network: flood(poisson("flood", 2000, 100), { size: 100 }, allToAll, 0.002, 50),
    raises: "Times_the_input_buffer_lost_packets",
  },
  "a core that drops late spikes": {
    network: flood(poisson("flood", 2000, 100), { size: 100 }, allToAll, 0.002, 50, {
      drop_late_spikes: true,
    }),
    raises: "Number_of_late_spikes",
  },
  "a link": {
    network: flood(
      poisson("flood", 20000, 900),
      { size: 1, placement: { x: 7, y: 7 } },
      chance(0.01),
      0.001,
      4,
    ),
    raises: "Reinjected",
  },
  "a delay core's counts": {
    network: flood(
      {
        label: "flood",
        size: 2,
        cell_type: "SpikeSourceArray",
        parameters: { spike_times: Array(300).fill(3) },
      },
      { size: 200 },
      allToAll,
      0.01,
      60,
    ),
    raises: "saturation_count",
  },
  "ring buffers, with static and plastic input": {
    network: {
      ...learning(SYNAPSES.pairs),
      populations: [
        poisson("inputs", 60, 900),
        poisson("teacher", 6, 900),
        { label: "cells", size: 6, cell_type: "IF_curr_exp", max_expected_summed_weight: 1 },
      ],
      steps: [runs(100)],
    },
    raises: "Times_plastic_synaptic_weights_have_saturated",
  },
};
