import { expect, test } from "vitest";
import { allToAll, map, oneToOne, projection, run, total } from "../board.fixture.ts";

function network(projections, { sources = 1, cells = {}, ms = 300 } = {}) {
  return {
    timestep_ms: 1,
    populations: [
      { label: "in", size: sources, cell_type: "SpikeSourceArray", parameters: { spike_times: [5] } },
      { label: "out", size: 1, cell_type: "IF_curr_exp", ...cells },
    ],
    projections,
    record: [{ population: "out", variables: ["gsyn_exc"] }],
    steps: [{ op: "run", ms }],
  };
}

const input = ({ recorded }) => recorded[0][1].signals.gsyn_exc.values;

test.each([7, 4])("every delay is exact, through any number of stages (toolchain %i)", async (toolchain) => {
  const delays = Array.from({ length: 144 }, (_, i) => i + 1);
  const connections = delays.map((delay, cell) => [0, cell, 1, delay]);
  const list = { pre: "in", post: "out", connector: { type: "FromListConnector", connections } };
  const values = input(await run(map(network([list], { cells: { size: 144 } }), { toolchain })));
  const arrivals = delays.map((_, cell) => values.findIndex((g, at) => at % 144 === cell && g > 0));
  expect(arrivals.map((at) => Math.floor(at / 144) - 5)).toEqual(delays);
});

test("a full ring entry is clamped, and each clamp is counted", async () => {
  const cells = { max_expected_summed_weight: { excitatory: 1 } };
  const mapping = map(network([projection("in", "out", allToAll, 1, 1)], { sources: 10, cells }));
  const room = 2 ** (mapping.populations[1].ringShifts[0] + 1);
  const result = await run(mapping);
  expect(total(result.record.cores, "Times_synaptic_weights_have_saturated")).toBe(10 - (room - 1));
  expect(input(result)[6] / (5 * (1 - Math.exp(-0.2)))).toBeCloseTo(room, 3);
  expect(result.record.synapticEvents).toBe(10);
});

test("rounding is reported, and exact weights escape it", async () => {
  const mapping = map(
    network([projection("in", "out", oneToOne, 1000, 200), projection("in", "out", oneToOne, 0.01, 1)]),
  );
  const board = await run(mapping);
  expect(board.record.projections[1]).toMatchObject({
    zeroedWeights: 1,
    worstWeight: { requested: 0.01, stored: 0 },
  });
  expect([input(board)[6], board.connections[1].weights[0]]).toEqual([0, 0]);

  const exact = await run(mapping, { arithmetic: "float64", exactWeights: true });
  expect(input(exact)[6]).toBeCloseTo(0.01 * 5 * (1 - Math.exp(-0.2)), 12);
});

test("connections come back ordered by pre and then post, from any number of threads", async () => {
  const mapping = map(
    network([projection("in", "out", allToAll, 0.5, 3)], { sources: 2, cells: { size: 3 }, ms: 0 }),
    {
      neuronsPerCore: 1,
    },
  );
  const [{ pre, post, weights, delays }] = (await run(mapping, { threads: 2 })).connections;
  expect([[...pre], [...post]]).toEqual([
    [0, 0, 0, 1, 1, 1],
    [0, 1, 2, 0, 1, 2],
  ]);
  expect([...new Set(weights), ...new Set(delays)]).toEqual([0.5, 3]);
});
