import { describe, expect, test } from "vitest";
import { map, oneToOne, projection, run } from "./board.fixture.ts";

/** What one cell records of one spike at time 0: its excitatory input by tick, and its spikes. */
async function response(
  { timestep_ms = 0.1, cell = {}, weight = 0.5, delay = 1, synapse = {}, ms = 8 },
  options = {},
) {
  const network = {
    timestep_ms,
    populations: [
      { label: "in", size: 1, cell_type: "SpikeSourceArray", parameters: { spike_times: [0] } },
      { label: "out", size: 1, cell_type: "IF_curr_exp", ...cell },
    ],
    projections: [projection("in", "out", oneToOne, weight, delay, { synapse })],
    record: [{ population: "out", variables: ["gsyn_exc"] }],
    steps: [{ op: "run", ms }],
  };
  const { recorded, record } = await run(
    map(network, options),
    options.arithmetic && { arithmetic: options.arithmetic },
  );
  return { input: [...recorded[0][1].signals.gsyn_exc.values], spikes: record.populations[1].spikes };
}

const peak = async (...given) => Math.max(...(await response(...given)).input);
const MEND = { quirks: "mend" };

test.each([
  [5, 0.4947, 0.495],
  [20, 0.4961, 0.4987],
  [100, 0.4884, 0.4997],
  [500, 0.4606, 0.4999],
])(
  "a synapse of %d ms peaks as in the binaries, and in floating point as its equations say",
  async (tau_syn_E, core, exact) => {
    const cell = { parameters: { tau_syn_E } };
    expect(await peak({ cell })).toBeCloseTo(core, 4);
    expect(await peak({ cell }, MEND)).toBeCloseTo(core, 4);
    expect(await peak({ cell }, { arithmetic: "float64" })).toBeCloseTo(exact, 3);
  },
);

describe("a fault is kept, unless it is to be mended:", () => {
  test("the overflow of a slow synapse's factor", async () => {
    const cell = { parameters: { tau_syn_E: 113 } };
    expect(await peak({ cell })).toBeLessThan(0.001);
    expect(await peak({ cell }, MEND)).toBeCloseTo(0.4998, 4);
  });

  test("the alpha synapse's lost whole part", async () => {
    const given = { timestep_ms: 1, cell: { cell_type: "IF_curr_alpha" }, weight: 2 };
    expect(await peak(given)).toBe(0);
    expect(await peak(given, MEND)).toBeCloseTo(8 * Math.exp(-2), 3);
  });

  test("the stochastic threshold's lost sign", async () => {
    const cell = { cell_type: "IF_cond_exp_stoc", parameters: { v_thresh: -64, tau_refrac: 0 } };
    const given = { timestep_ms: 1, cell, weight: 0, ms: 100 };
    expect((await response(given)).spikes).toBe(100);
    expect((await response(given, MEND)).spikes).toBeLessThan(3);
  });

  test("a first conductance that is 1,024 times too small", async () => {
    const given = { cell: { cell_type: "IF_cond_exp", initial_values: { isyn_exc: 1 } }, weight: 0 };
    expect([await peak(given), await peak(given, MEND)]).toEqual([1 / 1024, 1]);
  });

  test("a delay that the machine rounds down", async () => {
    const arrival = async (options) => (await response({ delay: 1.3 }, options)).input.findIndex(Boolean);
    expect([await arrival({}), await arrival(MEND), await arrival({ arithmetic: "float32" })]).toEqual([
      12, 13, 13,
    ]);
  });

  test("a plastic synapse whose delay fills the ring", async () => {
    const synapse = {
      type: "STDPMechanism",
      timing_dependence: { type: "SpikePairRule" },
      weight_dependence: { type: "AdditiveWeightDependence" },
    };
    const delivers = async (delay, options = {}) =>
      (await peak({ timestep_ms: 1, synapse, delay }, options)) > 0;
    expect([await delivers(3), await delivers(4), await delivers(4, MEND)]).toEqual([true, false, true]);
  });
});

test("a user's synapse gets the core's constants by saying how the core derives them", async () => {
  const shape = {
    parameters: { tau_syn: 500 },
    constants: { kept: "exp(-dt / tau_syn)" },
    formats: { kept: "u0.32" },
    state: { isyn: 0 },
    on_input: ["isyn += weight"],
    value: "isyn",
    step: ["isyn *= kept"],
  };
  const left = async (synapse_shape) =>
    (await response({ cell: { cell_type: { synapse_shape } }, weight: 1000, ms: 11.1 })).input.at(-1);
  expect(await left(shape)).toBeCloseTo(1000 * Math.exp(-100 / 5000), 2);
  const on_core = { constants: { kept: "board_exp(-board_div(dt, tau_syn))" } };
  expect(await left({ ...shape, on_core })).toBeCloseTo(1000 * Math.exp((-100 * 6) / 32768), 0);
});
