import { parseNetwork } from "@vspin/network";
import { type SimulationOptions, simulate } from "@vspin/simulator";
import { expect, it } from "vitest";

const stdp = (timing: object) => ({
  type: "STDPMechanism",
  timing_dependence: timing,
  weight_dependence: { type: "AdditiveWeightDependence", w_max: 0.4 },
});

/** The input ends in time for every spike to leave its delay stage, and so to reach its synapses. */
function network(synapse: object) {
  const delay = { distribution: "uniform", low: 1, high: 100 };
  return parseNetwork({
    timestep_ms: 1,
    populations: [
      { label: "in", size: 30, cell_type: "SpikeSourcePoisson", parameters: { rate: 40, duration: 500 } },
      { label: "out", size: 140, cell_type: "IF_curr_exp" },
    ],
    projections: [
      {
        pre: "in",
        post: "out",
        connector: { type: "AllToAllConnector" },
        synapse: { weight: 0.25, delay, ...synapse },
      },
    ],
    record: ["in", "out"].map((population) => ({ population, variables: ["spikes"] })),
    steps: [{ op: "run", ms: 600 }],
  });
}

const run = (synapse: object, options: SimulationOptions) =>
  simulate(network(synapse), { seed: 3, weights: true, threads: 0, ...options });

it.each([
  stdp({ type: "SpikePairRule" }),
  stdp({ type: "RecurrentRule", dual_fsm: false, accumulator_potentiation: 2, accumulator_depression: -2 }),
  { type: "FacilitatingSynapse", tau_p: 100, f: 0.3, p0: 0.6 },
])("learns the same with delay stages as without, and on two threads: %#", async (synapse) => {
  const [staged, sliced] = [await run(synapse, {}), await run(synapse, { neuronsPerCore: 16, threads: 2 })];
  const hasStages = [staged, sliced].map(({ mapping }) => mapping.populations[0].delayStages > 0);
  expect(hasStages).toEqual([true, false]);
  expect(staged.record.populations[1].spikes).toBeGreaterThan(500);
  expect(sliced.record.spikeDigest).toBe(staged.record.spikeDigest);
  expect(sliced.connections?.[0].weights).toEqual(staged.connections?.[0].weights);
});
