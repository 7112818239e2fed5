import { describe, expect, test } from "vitest";
import { allToAll, map, oneToOne, projection, run } from "./board.fixture.ts";

// The expected values under kept faults are what the 7.4.1 binaries give on the ARM engine.

const MEND = { quirks: "mend" };

/** What some cells record, neuron by neuron, after a spike at time 0 of this weight. */
async function recorded(cell, { ms = 6, timestep_ms = 1, weight = 0, variables = ["v"] } = {}, options = {}) {
  const out = { label: "out", size: 1, ...cell };
  const network = {
    timestep_ms,
    populations: [
      { label: "in", size: 1, cell_type: "SpikeSourceArray", parameters: { spike_times: [0] } },
      out,
    ],
    projections: [projection("in", "out", allToAll, weight, 2 * timestep_ms)],
    record: [{ population: "out", variables: ["spikes", ...variables] }],
    steps: [{ op: "run", ms }],
  };
  const { signals, spikes } = (await run(map(network, options))).recorded[0][1];
  const values = Object.entries(signals).map(([name, signal]) => [name, [...signal.values]]);
  return { ...Object.fromEntries(values), ticks: [...spikes.ticks] };
}

describe("a sampling cell", () => {
  test.each([
    ["StocExp", { bias: [-9, -4.93, -0.86, 3.21, 3.58] }, [12, 210, 3606, 60630, 65536]],
    ["StocExp", { tau: 1, bias: [-4, 0, 6] }, [0, 0, 0]],
    ["StocExpStable", { tau: 1, bias: [-9, -3.45, -0.12, 0.99] }, [128, 5992, 60297, 65536]],
    ["StocExpStable", { tau: 2, bias: [-9] }, [65536]],
    ["StocSigma", { bias: [-9, -0.86, 0, 2.1, 5.8] }, [65447, 44730, 32768, 3354, 0]],
  ])("%s with %j has the binary's chances, to 16 parts in 65,536", async (cell_type, parameters, chances) => {
    const { prob } = await recorded(
      { cell_type, parameters, size: chances.length },
      { ms: 1, variables: ["prob"] },
    );
    for (const [i, chance] of chances.entries()) expect(Math.abs(prob[i] * 65536 - chance)).toBeLessThan(16);
  });

  test("has the chance that was meant, once mended", async () => {
    const chance = async (cell_type, parameters) =>
      (await recorded({ cell_type, parameters }, { ms: 1, variables: ["prob"] }, MEND)).prob[0];
    expect(await chance("StocExp", { tau: 1, bias: -2 })).toBeCloseTo(0.25, 3);
    expect(await chance("StocExpStable", { tau: 2, bias: -3 })).toBeCloseTo(0.25, 3);
  });

  test("records this tick's voltage, and fires through its refractory time without taking input", async () => {
    const cell = {
      cell_type: "StocExpStable",
      parameters: { tau_refrac: 3, v_reset: -40, bias: 1 },
      initial_values: { v_init: 9 },
    };
    expect(await recorded(cell, { weight: 4, variables: ["v", "ex_input"] })).toEqual({
      v: [10, -40, -40, -39, -38, -37],
      ex_input: [0, 0, 4, 0, 0, 0],
      ticks: [0, 1, 2],
    });
  });

  test("carries on from no lower than v_reset", async () => {
    const cell = {
      cell_type: "StocExpStable",
      parameters: { v_reset: -40, bias: -1 },
      initial_values: { v_init: -38 },
    };
    expect((await recorded(cell)).v).toEqual([-39, -40, -41, -41, -41, -41]);
  });

  test("never stops if its refractory time is 0, unless that is mended", async () => {
    const cell = {
      cell_type: "StocExpStable",
      parameters: { tau_refrac: 0, v_reset: -40 },
      initial_values: { v_init: 9 },
    };
    expect([(await recorded(cell)).ticks.length, (await recorded(cell, {}, MEND)).ticks]).toEqual([6, [0]]);
  });
});

describe("IF_trunc_delta", () => {
  const cell = (more) => ({ cell_type: "IF_trunc_delta", size: 2, ...more });

  test("sums without a leak, and stops at v_reset", async () => {
    const parameters = { i_offset: [0, -0.25], v_reset: -0.375 };
    const { v } = await recorded(cell({ parameters }), { ms: 5, weight: 0.5 }, MEND);
    expect(v).toEqual([0, 0, 0, -0.25, 0, -0.375, 0.5, -0.125, 0.5, -0.375]);
  });

  test("takes the time step for its threshold, and does not divide its input by it", async () => {
    const given = [cell({ parameters: { v_thresh: 2 } }), { ms: 2, timestep_ms: 0.5 }];
    const ticks = async (weight, options) =>
      (await recorded(given[0], { ...given[1], weight }, options)).ticks;
    expect([await ticks(0.25), await ticks(0.5), await ticks(0.5, MEND), await ticks(1, MEND)]).toEqual([
      [],
      [2, 2],
      [],
      [2, 2],
    ]);
  });

  test("takes its thresholds for the first input, however it is sliced", async () => {
    const given = [
      cell({ size: 3, parameters: { v_thresh: [2, 3, 4] } }),
      { ms: 1, variables: ["gsyn_exc", "gsyn_inh"] },
    ];
    for (const neuronsPerCore of [1, 256])
      expect(await recorded(...given, { neuronsPerCore })).toEqual({
        gsyn_exc: [2, 4, 0],
        gsyn_inh: [3, 0, 0],
        ticks: [0],
      });
    expect((await recorded(...given, MEND)).gsyn_exc).toEqual([0, 0, 0]);
  });
});

test("both excitatory receptors of Izhikevich_cond_dual reverse at e_rev_E", async () => {
  const voltage = async (receptor_type) => {
    const network = {
      populations: [
        { label: "in", size: 1, cell_type: "SpikeSourceArray", parameters: { spike_times: [0] } },
        { label: "out", size: 1, cell_type: "Izhikevich_cond_dual", parameters: { e_rev_E: -20 } },
      ],
      projections: [projection("in", "out", oneToOne, 0.02, 1, { receptor_type })],
      record: [{ population: "out", variables: ["v"] }],
      steps: [{ op: "run", ms: 5 }],
    };
    return (await run(map(network))).recorded[0][1].signals.v.values;
  };
  expect(await voltage("excitatory2")).toEqual(await voltage("excitatory"));
});
