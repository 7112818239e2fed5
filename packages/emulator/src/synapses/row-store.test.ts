import { expect, test } from "vitest";
import { chance, map, projection, run, total } from "../board.fixture.ts";

const uniform = (low, high) => ({ distribution: "uniform", low, high });
const SATURATED = "Times_synaptic_weights_have_saturated";

/** Enough words for several buckets, long runs and full entries, with delay stages. */
function crowded(weight = uniform(0.02, 0.3)) {
  return {
    timestep_ms: 1,
    populations: [
      { label: "in", size: 300, cell_type: "SpikeSourcePoisson", parameters: { rate: 100 } },
      { label: "out", size: 700, cell_type: "IF_curr_exp", max_expected_summed_weight: { excitatory: 1 } },
    ],
    projections: [
      projection("in", "out", chance(0.5), weight, uniform(1, 150)),
      projection("in", "out", chance(0.5), 0.01, 3, { receptor_type: "inhibitory" }),
    ],
    record: [{ population: "out", variables: ["gsyn_exc", "gsyn_inh"] }],
    steps: [{ op: "run", ms: 160 }, { op: "reset" }, { op: "run", ms: 20 }],
  };
}

// How many words are clamped depends on their order, unless they are equal; the two timings differ in that order.
test.each([
  { weight: 0.16, timing: "board" },
  { weight: uniform(0.02, 0.3), timing: "ideal" },
])("full queues change neither input nor saturations, against $timing timing", async ({ weight, timing }) => {
  const mapping = map(crowded(weight));
  const expected = await run(mapping, { timeScaleFactor: 100, timing });
  expect(total(expected.record.cores, SATURATED)).toBeGreaterThan(100);
  const saturations = ({ record }) => record.cores.map(({ provenance }) => provenance[SATURATED]);
  for (const queueBytes of [undefined, 2 ** 17, 2 ** 14, 0]) {
    const queued = await run(mapping, { timeScaleFactor: 100, queueBytes });
    expect(queued.recorded).toEqual(expected.recorded);
    expect(saturations(queued)).toEqual(saturations(expected));
  }
});

test("every synapse that is reported delivers its weight after its delay", async () => {
  const file = crowded();
  file.populations[0] = {
    label: "in",
    size: 300,
    cell_type: "SpikeSourceArray",
    parameters: { spike_times: [0] },
  };
  file.populations[1] = { label: "out", size: 700, cell_type: "IF_curr_delta" };
  const { recorded, connections, record } = await run(map(file));
  const { post, weights, delays } = connections[0];
  const expected = new Float64Array(160 * 700);
  for (let i = 0; i < post.length; i++) expected[delays[i] * 700 + post[i]] += weights[i];
  expect(total(record.cores, SATURATED)).toBe(0);
  expect(recorded[0][1].signals.gsyn_exc.values).toEqual(expected);
});

test("more neurons than one bank holds get their own input", async () => {
  const mapping = map({
    timestep_ms: 1,
    populations: [
      { label: "in", size: 1, cell_type: "SpikeSourceArray", parameters: { spike_times: [1] } },
      { label: "out", size: 70_000, cell_type: "IF_curr_delta" },
    ],
    projections: [projection("in", "out", chance(0.01), 20, 2)],
    record: [{ population: "out", variables: ["spikes"] }],
    steps: [{ op: "run", ms: 6 }],
  });
  const { recorded, connections } = await run(mapping);
  expect(connections[0].post.at(-1)).toBeGreaterThan(2 ** 16);
  expect(recorded[0][1].spikes.neurons).toEqual(connections[0].post);
});
