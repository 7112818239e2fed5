import { describe, expect, test } from "vitest";
import { allToAll, map, oneToOne, projection, run } from "./board.fixture.ts";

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

test("the machine rounds half a unit of weight up, and the host to even", async () => {
  const stored = async (connector, synapse = {}) => {
    const network = {
      populations: [
        { label: "in", size: 1, cell_type: "SpikeSourceArray" },
        {
          label: "out",
          size: 1,
          cell_type: "IF_curr_exp",
          max_expected_summed_weight: { excitatory: 15, inhibitory: 1 },
        },
      ],
      projections: [projection("in", "out", connector, 532.5 / 2048, 1, { synapse })],
      steps: [{ op: "run", ms: 1 }],
    };
    return (await run(map(network))).connections[0].weights[0] * 2048;
  };
  const learning = {
    type: "STDPMechanism",
    timing_dependence: { type: "SpikePairRule" },
    weight_dependence: { type: "AdditiveWeightDependence" },
  };
  expect(await stored(oneToOne, learning)).toBe(533);
  expect([
    await stored(oneToOne),
    await stored({ type: "FromListConnector", connections: [[0, 0]] }),
  ]).toEqual([533, 532]);
});

test("a synapse core learns from a spike once for each projection of its population onto itself", async () => {
  const synapse = {
    type: "STDPMechanism",
    timing_dependence: { type: "SpikePairRule", A_plus: 0.125, A_minus: 0 },
    weight_dependence: { type: "AdditiveWeightDependence" },
  };
  /** What the synapses onto two cells gain, where only the first has synapses in the loops. */
  const gains = async (loops, options = {}, timestep_ms = 0.5) => {
    const loop = projection("out", "out", { type: "FromListConnector", connections: [[0, 1]] }, 0, 1);
    const network = {
      timestep_ms,
      populations: [
        { label: "in", size: 1, cell_type: "SpikeSourceArray", parameters: { spike_times: [1, 30] } },
        { label: "out", size: 2, cell_type: "IF_curr_exp", parameters: { i_offset: 4, tau_refrac: 50 } },
      ],
      projections: [
        projection("in", "out", allToAll, 0, 1, { synapse }),
        ...Array.from({ length: loops }, (_, i) => ({ ...loop, label: `loop ${i}` })),
      ],
      steps: [{ op: "run", ms: 35 }],
    };
    const { weights } = (await run(map(network, options))).connections[0];
    return [...weights].map((weight) => Math.round(weight / 0.1));
  };
  expect([await gains(0), await gains(1), await gains(2), await gains(2, { neuronsPerCore: 1 })]).toEqual([
    [1, 1],
    [1, 0],
    [2, 0],
    [2, 0],
  ]);
  expect([await gains(2, MEND), await gains(2, {}, 1)]).toEqual([
    [1, 1],
    [1, 1],
  ]);
});

test("a combined core takes in the first input after a change under the time constant from before it", async () => {
  const first = async (population, options = {}) => {
    const network = {
      timestep_ms: 1,
      populations: [
        { label: "in", size: 1, cell_type: "SpikeSourceArray", parameters: { spike_times: [1] } },
        { label: "out", size: 2, cell_type: "IF_curr_exp", parameters: { tau_syn_E: [5, 5] }, ...population },
      ],
      projections: [projection("in", "out", allToAll, 1, 1)],
      record: [{ population: "out", variables: ["gsyn_exc"], neurons: [1] }],
      steps: [
        { op: "run", ms: 2 },
        { op: "set", population: "out", values: { tau_syn_E: [1, 1] } },
        { op: "run", ms: 2 },
      ],
    };
    const { values } = (await run(map(network, options))).recorded[0][1].signals.gsyn_exc;
    return [values[2], values[3] / values[2]].map((value) => value.toFixed(2));
  };
  expect(await first({})).toEqual(["0.91", "0.37"]);
  expect(await first({}, MEND)).toEqual(["0.63", "0.37"]);
  expect(await first({ synapse_cores: 1 })).toEqual(["0.63", "0.37"]);
});
