import type { Mapping } from "@vspin/mapper";
import { describe, expect, test } from "vitest";
import { proposeNeuronsPerCore, slippageWarnings } from "./index.ts";
import { atRate, estimate, feed, run, withCosts } from "./networks.fixture.ts";

const sparse = (p_connect: number, delay = 1) => ({
  connector: { type: "FixedProbabilityConnector", p_connect },
  synapse: { weight: 0.0001, delay },
});
const burst = (size: number) => ({
  size,
  cell_type: "SpikeSourceArray",
  parameters: { spike_times: [5, 100] },
});
const FAR = { placement: { x: 1, y: 0 } };

const OVERLOADS: [string, () => Mapping][] = [
  ["synaptic_events", () => feed({ drive: atRate(400) })],
  ["incoming_spikes", () => feed({ drive: atRate(900, 400), projection: sparse(0.02) })],
  ["neuron_updates", () => feed({ drive: atRate(0.1), network: { timestep_ms: 0.1 } })],
  ["source_cores", () => feed({ machine: withCosts({ source: 2000 }) })],
  ["delay_cores", () => feed({ projection: sparse(0.1, 100), machine: withCosts({ delayNeuron: 600 }) })],
  ["sdram", () => feed({ machine: withCosts({ sdramBytesPerS: 2e6 }) })],
  ["links", () => feed({ cells: FAR, machine: withCosts({ linkPacketsPerS: 2000 }) })],
];

describe.each(OVERLOADS)("an overload of %s", (cause, map) => {
  test("is named once, and the needed factor is the smallest that cures it", async () => {
    const mapping = map();
    const { slippage } = await run(mapping);
    const needed = slippage.needed_time_scale_factor;
    expect(slippageWarnings(slippage)).toEqual([
      { code: `overload_${cause}`, message: expect.stringContaining(`--time-scale ${needed}`) },
    ]);
    expect((await run(mapping, needed - 1)).slippage.causes).toHaveLength(1);
    const cured = (await run(mapping, needed, "board")).slippage;
    expect(cured).toMatchObject({
      causes: [],
      lost_packets: 0,
      needed_time_scale_factor: needed,
      needed_is_exact: true,
    });
    expect(cured.provenance.Number_of_late_spikes ?? 0).toBe(0);
  });

  test("is foreseen without running", () => {
    expect(estimate(map()).causes).toMatchObject([{ cause }]);
  });
});

test("many cores with one cause make one summary, which names the worst", async () => {
  const { slippage } = await run(feed({ drive: atRate(400), cells: { size: 900 } }));
  expect(slippage.overrun_cores).toBe(4);
  expect(slippage.causes).toMatchObject([{ count: 4, populations: [{ population: "cells", cores: 4 }] }]);
  expect(slippage.causes[0].message).toMatch(
    /^4 cores of cells cannot keep up.*at \(0,0,4\), needs [45]\d\d% of a tick/,
  );
});

test("losses are placed, and a factor from disturbed spikes is not called exact", async () => {
  const { slippage } = await run(feed({ drive: atRate(400) }), 1, "board");
  expect(slippage.lost_packets).toBeGreaterThan(1000);
  expect(slippage.losses).toEqual([
    { place: "input_buffer", population: "cells", x: 0, y: 0, p: 4, packets: slippage.lost_packets },
  ]);
  expect(slippage.needed_is_exact).toBe(false);
  expect(Math.max(...slippage.over_time.lag_ms)).toBeGreaterThan(1);
});

test("a run of no time holds real time", async () => {
  const { slippage } = await run(feed({ network: { steps: [{ op: "run", ms: 0 }] } }));
  expect(slippage).toMatchObject({
    needed_time_scale_factor: 1,
    worst_load: 0,
    over_time: { peak_load: [] },
  });
});

describe("the advice on neurons per core", () => {
  test("holds, and is within a few percent of the most that does", async () => {
    const sliced = (neurons_per_core?: number) => feed({ drive: atRate(200), cells: { neurons_per_core } });
    const [{ neuronsPerCore }] = proposeNeuronsPerCore(sliced(), (await run(sliced())).record);
    const overruns = async (neurons: number) => (await run(sliced(neurons))).slippage.overrun_cores;
    expect(await overruns(Number(neuronsPerCore))).toBe(0);
    expect(await overruns(Math.ceil(1.05 * Number(neuronsPerCore)))).toBeGreaterThan(0);
  });

  test("says when the packets alone are too many for any core", async () => {
    const mapping = feed({ drive: atRate(900, 600), cells: { size: 4 } });
    const { record, slippage } = await run(mapping);
    expect(proposeNeuronsPerCore(mapping, record)).toEqual([{ population: 1, neuronsPerCore: null }]);
    expect(slippage.causes[0].message).toContain("even one neuron per core is too many for cells");
  });
});

describe.each([4, 7])("under toolchain %i the estimate", (toolchain) => {
  test.each([
    ["dense Poisson input", { drive: atRate(100) }],
    ["sparse input", { drive: atRate(200), projection: sparse(0.004) }],
    ["delay stages", { drive: atRate(100), projection: sparse(0.1, 100) }],
    [
      "one-to-one input",
      { drive: atRate(200, 250), projection: { connector: { type: "OneToOneConnector" } } },
    ],
    ["a burst through delay stages", { drive: burst(80), projection: sparse(0.1, 100) }],
  ])("is near the run for %s", async (_, options) => {
    const mapping = feed({ ...options, network: { toolchain, steps: [{ op: "run", ms: 1000 }] } });
    const measured = (await run(mapping)).slippage.cores;
    for (const [index, { mean_load, worst_load }] of estimate(mapping).cores.entries()) {
      expect(Math.abs(mean_load / measured[index].mean_load - 1)).toBeLessThan(0.1);
      expect(Math.abs(worst_load / measured[index].worst_load - 1)).toBeLessThan(0.25);
    }
  });
});
