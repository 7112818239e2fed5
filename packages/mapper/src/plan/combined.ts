import type { NeuronPopulation } from "@vspin/network";
import type { Survey } from "./survey.ts";

const PAIRS = "SpikePairRule with AdditiveWeightDependence";
const NEAREST = "SpikeNearestPairRule with AdditiveWeightDependence";

/** The rules for which sPyNNaker 7.4.1 ships a synapse core's binary. `IF_curr_exp` has a combined one for each. */
const SHIPPED_RULES = [
  PAIRS,
  NEAREST,
  "SpikePairRule with MultiplicativeWeightDependence",
  "SpikeNearestPairRule with MultiplicativeWeightDependence",
  "PfisterSpikeTriplet with WeightDependenceAdditiveTriplet",
  "RecurrentRule with MultiplicativeWeightDependence",
  "Vogels2011Rule with AdditiveWeightDependence",
];

/** Its other cells, each with the rules that it has a combined binary for. */
const COMBINED_RULES = new Map([
  ["IF_cond_exp", [PAIRS, NEAREST]],
  ["IF_curr_delta", [PAIRS, NEAREST]],
  ["IF_curr_alpha", [PAIRS]],
  ["IF_curr_exp_ca2_adaptive", [PAIRS]],
  ["Izhikevich", [PAIRS]],
  ["Izhikevich_cond", [PAIRS]],
  ["Izhikevich_cond_dual", [PAIRS]],
  ["IF_curr_dual_exp", []],
  ["IF_curr_delta_ca2_adaptive", []],
  ["IF_cond_exp_stoc", []],
  ["IF_curr_exp_sEMD", []],
]);

/** The cells that have one binary: for a combined core, with static synapses. */
const NEVER_SPLIT = ["IF_trunc_delta", "IF_curr_delta_fixed_prob", "StocExp", "StocExpStable", "StocSigma"];

export function lacksSplitBinary({ model }: NeuronPopulation): boolean {
  return NEVER_SPLIT.includes(model.builtIn ?? "");
}

/** Whether the toolchain can run a population's cell with its synapses only on separate cores. */
export function lacksCombinedBinary({ network, incoming }: Survey, index: number): boolean {
  const { model } = network.populations[index] as NeuronPopulation;
  const combined = COMBINED_RULES.get(model.builtIn ?? "");
  return incoming[index].some((projection) => {
    const { plasticity, modulation, rewiring } = network.projections[projection];
    if (modulation || rewiring) return true;
    const rule = plasticity?.name ?? "";
    return combined !== undefined && SHIPPED_RULES.includes(rule) && !combined.includes(rule);
  });
}
