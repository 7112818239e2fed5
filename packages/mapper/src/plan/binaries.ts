import { quoted, type Warning } from "@vspin/base";
import { isDynamic, type Projection } from "@vspin/network";
import type { PopulationPlan } from "../types.ts";
import type { Survey } from "./survey.ts";

/** The cells that have a binary without synapses, which dopamine and rewiring need. */
const SPLIT_CELLS = [
  ...["IF_curr_exp", "IF_cond_exp", "IF_curr_alpha", "IF_curr_delta", "IF_curr_dual_exp", "IF_curr_exp_sEMD"],
  ...["IF_cond_exp_stoc", "IF_curr_exp_ca2_adaptive", "IF_curr_delta_ca2_adaptive"],
  ...["Izhikevich", "Izhikevich_cond", "Izhikevich_cond_dual"],
];
const PAIRS = "SpikePairRule with AdditiveWeightDependence";

/** What the synapses of sPyNNaker 7.4.1's binaries can do, beyond plain STDP, and the cells that go with that. */
const BINARIES = new Map<string, string[]>([
  ...[
    `${PAIRS}, Neuromodulation`,
    "SpikePairRule with MultiplicativeWeightDependence, Neuromodulation",
    "Vogels2011Rule with AdditiveWeightDependence, Neuromodulation",
    "SpikeNearestPairRule with AdditiveWeightDependence, RandomSelection",
    ...["RandomSelection", "LastNeuronSelection"].flatMap((selection) => [
      selection,
      `${PAIRS}, ${selection}`,
      `${PAIRS}, Neuromodulation, ${selection}`,
    ]),
  ].map((features): [string, string[]] => [features, SPLIT_CELLS]),
  ["WeightChangeable", ["IF_curr_exp"]],
]);

/** One binary must do all that the projections onto a population ask for. */
function featuresOf(projections: Projection[]): string {
  const features = [
    ...projections.map(({ plasticity }) => plasticity?.name),
    ...projections.map(({ modulation }) => modulation && "Neuromodulation"),
    ...projections.map(({ changeable }) => changeable && "WeightChangeable"),
    ...projections.map(
      ({ rewiring }) => rewiring && (rewiring.recentSpikes ? "LastNeuronSelection" : "RandomSelection"),
    ),
  ];
  return [...new Set(features.filter((feature) => feature !== undefined))].join(", ");
}

/** Where a population's synapses need a binary that the toolchain does not come with. */
export function missingBinaryWarnings(
  { network, toolchain, incoming }: Survey,
  plans: PopulationPlan[],
): Warning[] {
  return network.populations.flatMap((population, index) => {
    const projections = incoming[index].map((projection) => network.projections[projection]);
    if (population.kind !== "neuron" || !projections.some((one) => isDynamic(one) && !one.control)) return [];
    const isShared = (plans[index].synapseCores ?? 0) > 1 && projections.some(({ rewiring }) => rewiring);
    const features = featuresOf(projections) + (isShared ? " on several synapse cores" : "");
    if (toolchain.version === 7 && BINARIES.get(features)?.includes(population.model.builtIn ?? ""))
      return [];
    const message =
      `Toolchain ${toolchain.version} has no binary for ${population.cellType} with ${features}, so a board would ` +
      `refuse ${quoted(population.label)}; here it runs. docs/dynamic-synapses.md lists the combinations that exist.`;
    return [{ code: "no_binary", message }];
  });
}
