import { expect, it } from "vitest";
import { cells, chance, codesOf, link, mapped, ONE_TO_ONE, poisson } from "../networks.fixture.ts";

const STDP = {
  type: "STDPMechanism",
  timing_dependence: { type: "SpikePairRule" },
  weight_dependence: { type: "AdditiveWeightDependence" },
};
const REWIRED = {
  type: "StructuralMechanismStatic",
  partner_selection: { type: "RandomSelection" },
  formation: { type: "DistanceDependentFormation" },
  elimination: { type: "RandomByWeightElimination", threshold: 0 },
};
const CHANGEABLE = { type: "WeightChangeable", weight_min: 0, weight_max: 1 };
const REWARD = {
  ...link("c", "b", ONE_TO_ONE, { type: "Neuromodulation", weight: 0.1 }),
  receptor_type: "reward",
};

function onto(synapse, { size = 100, target = {}, more = [], timestep_ms = 1 } = {}) {
  return mapped({
    timestep_ms,
    populations: [cells("a", 100), cells("b", size, target), cells("c", 100)],
    projections: [link("a", "b", synapse.formation ? chance(0) : ONE_TO_ONE, synapse), ...more],
  });
}

it("gives a rewired projection every row, with room for s_max synapses", () => {
  const [few, many] = [10, 50].map((s_max) => onto({ ...REWIRED, s_max }));
  const sdram = ({ cores }) => cores.reduce((bytes, core) => bytes + core.sdramBytes, 0);
  expect([few, many].map(({ projections }) => projections[0].directRowWords)).toEqual([13, 53]);
  // A word in each source's row, and one in each target's table of slots.
  expect(sdram(many) - sdram(few)).toBeGreaterThanOrEqual(40 * 4 * (100 + 100));
  expect(() => onto({ ...REWIRED, s_max: 300 })).toThrow(/Lower its s_max/);
});

it("slices a target until its ring holds the delay of a new synapse", () => {
  const { populations } = onto({ ...REWIRED, initial_delay: 100 }, { size: 256 });
  expect([populations[1].neuronsPerCore, populations[0].delayStages]).toEqual([64, 0]);
});

it("budgets the DTCM of waiting changes, for lack of which the binary crashes with this many neurons", () => {
  const synapse = { ...CHANGEABLE, weight: 1, delay: 20 };
  expect(onto({ weight: 1, delay: 20 }, { size: 237 }).populations[1].neuronsPerCore).toBe(237);
  expect(onto(synapse, { size: 237 }).populations[1].neuronsPerCore).toBeLessThan(188);
});

it("mutes a changeable synapse whose delay is a whole ring, which dopamine's 1 ms can lengthen", () => {
  expect(onto({ ...CHANGEABLE, delay: 8 }).projections[0].muteDelayTicks).toBe(8);
  const mute = (more) =>
    onto({ ...STDP, delay: 0.5 }, { timestep_ms: 0.25, more }).projections[0].muteDelayTicks;
  expect([mute([]), mute([REWARD])]).toEqual([2, undefined]);
});

it.each([
  [5, undefined],
  [21, true],
])("lets %d Poisson sources past a rewired core's filter only if they fit its chip", (count, unheard) => {
  const sources = Array.from({ length: count }, (_, i) => poisson(`noise ${i}`, 10, 5));
  const { projections } = mapped({
    timestep_ms: 1,
    populations: [cells("b", 10), ...sources],
    projections: [
      link("b", "b", chance(0), REWIRED),
      ...sources.map(({ label }) => link(label, "b", ONE_TO_ONE, { weight: 1 })),
    ],
  });
  expect(projections[1].unheard).toBe(unheard);
});

it.each([
  [REWIRED, {}, false],
  [STDP, { more: [REWARD] }, false],
  [CHANGEABLE, {}, false],
  [CHANGEABLE, { target: { cell_type: "IF_cond_exp" } }, true],
  [{ ...STDP, timing_dependence: { type: "SpikeNearestPairRule" } }, { more: [REWARD] }, true],
  [REWIRED, { target: { synapse_cores: 2 } }, true],
  [REWIRED, { target: { cell_type: "HodgkinHuxley" }, timestep_ms: 0.1 }, true],
])("says whether the toolchain lacks a binary: %#", (synapse, options, lacks) => {
  expect(codesOf(onto(synapse, options)).includes("no_binary")).toBe(lacks);
});
