import { allToAll, chance, oneToOne } from "../../board.fixture.ts";

export const spikesAt = (label, spike_times, size = 1) => ({
  ...{ label, size, cell_type: "SpikeSourceArray" },
  parameters: { spike_times },
});
export const poisson = (label, size, rate) => ({
  label,
  size,
  cell_type: "SpikeSourcePoisson",
  parameters: { rate },
});

export const pairs = (timing = {}, weight = {}) => ({
  type: "STDPMechanism",
  timing_dependence: { type: "SpikePairRule", ...timing },
  weight_dependence: { type: "AdditiveWeightDependence", ...weight },
});

/** Every attempt at an empty slot succeeds, and none at a full one, unless told otherwise. */
export const rewired = ({ formation = {}, elimination = {}, ...more } = {}) => ({
  type: "StructuralMechanismStatic",
  partner_selection: { type: "RandomSelection" },
  formation: { type: "DistanceDependentFormation", grid: [1, 1], p_form_forward: 1, ...formation },
  elimination: {
    ...{ type: "RandomByWeightElimination", threshold: 0, prob_elim_depressed: 0, prob_elim_potentiated: 0 },
    ...elimination,
  },
  ...more,
});

/** Has every kind of dynamic synapse, with a delay that a full core's ring cannot hold. */
export function dynamicNetwork() {
  const learning = { ...pairs({ A_plus: 0.05, A_minus: 0.05 }, { w_max: 1 }), weight: 0.4 };
  const turnover = {
    ...{ initial_weight: 0.4, s_max: 8, f_rew: 30000 },
    formation: { grid: [10, 10], p_form_forward: 0.8, sigma_form_forward: 3 },
    elimination: { threshold: 0.4, prob_elim_depressed: 0.3, prob_elim_potentiated: 0.15 },
  };
  const recent = { ...turnover, partner_selection: { type: "LastNeuronSelection" } };
  const dopamine = { type: "Neuromodulation", weight: 0.02, tau_c: 100, tau_d: 20 };
  const cells = (label, size) => ({ label, size, cell_type: "IF_curr_exp", parameters: { i_offset: 0.8 } });
  const link = (label, pre, post, connector, synapse, more = {}) => ({
    label,
    pre,
    post,
    connector,
    synapse,
    ...more,
  });
  const delays = { distribution: "uniform", low: 1, high: 50 };
  return {
    timestep_ms: 1,
    populations: [
      poisson("in", 100, 25),
      poisson("other", 100, 10),
      cells("modulated", 150),
      cells("growing", 300),
      cells("both", 40),
      cells("changed", 20),
      spikesAt("reward", [40, 41, 120]),
      spikesAt("punishment", [80, 160]),
    ],
    projections: [
      link("eligible", "in", "modulated", chance(0.05), { ...learning, delay: delays }),
      link("reward", "reward", "modulated", allToAll, dopamine, { receptor_type: "reward" }),
      link("punishment", "punishment", "modulated", chance(0.5), dopamine, { receptor_type: "punishment" }),
      link(
        "forward",
        "in",
        "growing",
        chance(0.01),
        rewired({ ...recent, weight: 0.2, initial_delay: [1, 9] }),
      ),
      link("lateral", "growing", "growing", chance(0), rewired({ ...recent, initial_delay: [1, 9] })),
      link("far", "other", "growing", chance(0.002), { weight: 0.5, delay: 70 }),
      link(
        "learning",
        "in",
        "both",
        oneToOne,
        rewired({ ...turnover, ...learning, type: "StructuralMechanismSTDP" }),
      ),
      link("more", "reward", "both", allToAll, dopamine, { receptor_type: "reward" }),
      link("changeable", "in", "changed", chance(0.1), {
        type: "WeightChangeable",
        weight_min: 0,
        weight_max: 1,
        weight: 0.3,
      }),
      link("changer", "other", "changed", chance(0.5), {
        type: "WeightChanger",
        projection: "changeable",
        weight_change: 0.1,
      }),
    ],
    record: [
      ...["modulated", "changed"].map((population) => ({ population, variables: "spikes" })),
      ...["growing", "both"].map((population) => ({ population, variables: ["spikes", "rewiring"] })),
    ],
    steps: [{ op: "run", ms: 130 }, { op: "run", ms: 70 }, { op: "reset" }, { op: "run", ms: 200 }],
  };
}
