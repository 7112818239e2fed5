// What learning costs: one network with each rule, beside the same network with static synapses.

import { parseNetwork } from "@vspin/network";
import { simulate } from "@vspin/simulator";
import { printTable } from "./shared/contest.ts";

const SMALL_STEPS = { A_plus: 1e-4, A_minus: 1e-4 };
const stdp = (timing: object, type = "AdditiveWeightDependence", weights = {}) => ({
  type: "STDPMechanism",
  timing_dependence: { ...SMALL_STEPS, ...timing },
  weight_dependence: { type, w_max: 0.02, ...weights },
});
const TRIPLET = { type: "PfisterSpikeTriplet", tau_plus: 17, tau_minus: 34, tau_x: 101, tau_y: 114 };

const SYNAPSES: [string, object][] = [
  ["static", {}],
  ["pair, additive", stdp({ type: "SpikePairRule" })],
  ["pair, multiplicative", stdp({ type: "SpikePairRule" }, "MultiplicativeWeightDependence")],
  ["nearest pair", stdp({ type: "SpikeNearestPairRule" })],
  ["triplet", stdp(TRIPLET, "WeightDependenceAdditiveTriplet", { A3_plus: 0.005, A3_minus: 0.005 })],
  ["Vogels", stdp({ type: "Vogels2011Rule", alpha: 0.4 })],
  ["recurrent", stdp({ type: "RecurrentRule" })],
  ["facilitation", { type: "FacilitatingSynapse", tau_p: 200, f: 0.1, p0: 0.5 }],
];

/** The bias keeps the cells firing, and so the work alike, whatever the weights become. */
function network(synapse: object) {
  return parseNetwork({
    timestep_ms: 1,
    populations: [
      { label: "in", size: 1000, cell_type: "SpikeSourcePoisson", parameters: { rate: 15 } },
      {
        label: "out",
        size: 200,
        cell_type: "IF_curr_exp",
        parameters: { i_offset: 0.76 },
        max_expected_summed_weight: 1,
      },
    ],
    projections: [
      {
        pre: "in",
        post: "out",
        connector: { type: "AllToAllConnector" },
        synapse: { weight: 0.001, ...synapse },
      },
    ],
    steps: [{ op: "run", ms: 3000 }],
  });
}

export default async function (): Promise<void> {
  const rows = [["Synapse", "Events", "Cells (Hz)", "ns per event", "Against static"]];
  let baseline: number | undefined;
  for (const [title, synapse] of SYNAPSES) {
    const { record, modelMs } = await simulate(network(synapse), { seed: 1, threads: 0 });
    const ns = (record.host.runS * 1e9) / record.synapticEvents;
    baseline ??= ns;
    const hz = (record.populations[1].spikes / 200 / modelMs) * 1000;
    rows.push([
      title,
      String(record.synapticEvents),
      hz.toFixed(0),
      ns.toFixed(1),
      (ns / baseline).toFixed(1),
    ]);
  }
  printTable(rows);
}
