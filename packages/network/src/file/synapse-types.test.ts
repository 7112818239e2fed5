import { InputError } from "@vspin/base";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseNetwork } from "./parse.ts";
import { networkToFile } from "./to-file.ts";

const REWIRED = {
  type: "StructuralMechanismStatic",
  partner_selection: { type: "LastNeuronSelection" },
  formation: { type: "DistanceDependentFormation" },
  elimination: { type: "RandomByWeightElimination", threshold: 0.5 },
};
const STDP = {
  type: "STDPMechanism",
  timing_dependence: { type: "SpikePairRule" },
  weight_dependence: { type: "AdditiveWeightDependence" },
};
const DOPAMINE = { type: "Neuromodulation", weight: 0.1 };
const PROJECTIONS = {
  forward: { pre: "a", post: "b", synapse: REWIRED },
  lateral: { pre: "b", post: "b", synapse: { ...REWIRED, ...STDP, type: "StructuralMechanismSTDP" } },
  reward: { pre: "c", post: "b", synapse: DOPAMINE, receptor_type: "reward" },
  punishment: { pre: "c", post: "b", synapse: DOPAMINE, receptor_type: "punishment" },
  gated: { pre: "a", post: "c", synapse: { type: "WeightChangeable", weight_min: 0, weight_max: 1 } },
  gate: { pre: "a", post: "c", synapse: { type: "WeightChanger", projection: "gated", weight_change: -0.5 } },
};

/** With fields of one projection, and of its synapse, replaced. */
function parse(changed?: string, synapse = {}, fields = {}) {
  return parseNetwork({
    timestep_ms: 0.5,
    populations: ["a", "b", "c"].map((label, i) => ({ label, size: 4 + i, cell_type: "IF_curr_exp" })),
    projections: Object.entries(PROJECTIONS).map(([label, projection]) => ({
      ...{ label, connector: { type: "OneToOneConnector" }, ...projection },
      ...(label === changed && { synapse: { ...projection.synapse, ...synapse }, ...fields }),
    })),
    record: [{ population: "b", variables: "rewiring" }],
  });
}

test("dynamic synapses are read with sPyNNaker's defaults, and written back whole", () => {
  const network = parse();
  const modulation = { tauC: 1000, tauD: 200, wMin: 0, wMax: 1 };
  expect(network.warnings).toEqual([]);
  expect(network.projections).toMatchObject([
    {
      rewiring: {
        attemptsPerSecond: 1e4,
        slots: 32,
        recentSpikes: 64,
        formation: { peak: 0.16, sigma: 2.5 },
      },
    },
    { rewiring: { initialDelayTicks: [2, 2], formation: { peak: 1, sigma: 1 } }, modulation },
    { control: { kind: "reward", modulation } },
    { control: { kind: "punishment" } },
    { changeable: { min: 0, max: 1 } },
    { control: { kind: "change", projection: 4 }, weight: -0.5 },
  ]);
  expect(network.projections[0].modulation).toBeUndefined();
  expect(parseNetwork(networkToFile(network))).toEqual(network);
});

test.each([
  ["forward", { smax: 3 }, {}, /projections\[0\].synapse.*smax/],
  ["forward", { initial_delay: [3, 2] }, {}, /initial_delay: the shorter/],
  ["lateral", { s_max: 8 }, {}, /projections\[1\].synapse.s_max: differs from that of "forward"/],
  ["reward", {}, { receptor_type: undefined }, /receptor_type: .*"reward" or "punishment"/],
  ["reward", {}, { receptor_type: "excitatory" }, /receptor_type: .*reward/],
  ["punishment", { tau_d: 5 }, {}, /"reward" modulates the same population/],
  ["gated", { weight_min: 1 }, {}, /weight_min: must be below/],
  ["gate", { projection: "forward" }, {}, /"forward" cannot be changed/],
  ["gate", { weight: 1 }, {}, /weight_change says the same/],
  ["gate", {}, { post: "b" }, /post: must be the target of "gated"/],
  ["gate", {}, { pre: "b" }, /pre: needs one neuron for each of the 4/],
  ["gate", {}, { receptor_type: "inhibitory" }, /receptor_type: must be that of "gated"/],
])("%s with %j %j is refused", (label, synapse, fields, message) => {
  expect(() => parse(label, synapse, fields)).toThrow(message);
});

test.each([
  ["reward", { delay: 3 }, {}, "delay_ignored"],
  ["lateral", {}, { synapse: REWIRED }, "nothing_to_modulate"],
  ["forward", { initial_delay: 1.4 }, {}, "delay_rounded"],
])("%s with %j %j draws a warning", (label, synapse, fields, code) => {
  expect(parse(label, synapse, fields).warnings.map((warning) => warning.code)).toEqual([code]);
});

test("a new synapse's delay is rounded down, as the toolchain does", () => {
  expect(parse("forward", { initial_delay: 1.4 }).projections[0].rewiring?.initialDelayTicks).toEqual([2, 2]);
});

test("any value in any field of a synapse is accepted or refused with advice", () => {
  const more = [
    "type",
    "f_rew",
    "s_max",
    "initial_weight",
    "initial_delay",
    "seed",
    "tau_c",
    "w_max",
    "delay",
  ];
  const fields = Object.entries(PROJECTIONS).flatMap(([label, { synapse }]) =>
    [...Object.keys(synapse), ...more].map((field) => [label, field]),
  );
  fc.assert(
    fc.property(fc.constantFrom(...fields), fc.anything({ maxDepth: 1 }), ([label, field], value) => {
      try {
        parse(label, { [field]: value });
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { numRuns: 300 },
  );
});
