import { bootMachine } from "@vspin/machine";
import { buildNetwork, parseNetwork } from "@vspin/network";
import { runDocument, simulate } from "@vspin/simulator";
import { BUILT_IN_NETWORKS } from "@vspin/studies";
import { expect, test } from "vitest";

test("128 fully connected LIF neurons take about 5,900 synaptic events per ms, as in Rhodes et al. 2018", async () => {
  const overruns = async (spikes: number) => {
    const network = parseNetwork({
      timestep_ms: 1,
      populations: [
        { label: "in", size: spikes, cell_type: "SpikeSourceArray", parameters: { spike_times: [1, 2, 3] } },
        { label: "cells", size: 128, cell_type: "IF_curr_exp" },
      ],
      projections: [
        { pre: "in", post: "cells", connector: { type: "AllToAllConnector" }, synapse: { weight: 0.001 } },
      ],
      record: [{ population: "cells", variables: ["spikes", "v", "gsyn_exc", "gsyn_inh"] }],
      steps: [{ op: "run", ms: 6 }],
    });
    return runDocument(await simulate(network, { seed: 1, threads: 0, toolchain: 4 })).slippage.overrun_cores;
  };
  const published = 5922 / 128;
  expect([await overruns(Math.floor(published)), await overruns(Math.ceil(published))]).toEqual([0, 1]);
});

test("the cycle counts stand to those of pynn_spinnaker as the docs say", () => {
  const { neuron, packet, row, word } = bootMachine().costs;
  const ratios = [
    neuron.IF_curr_exp / (143 + 28 + 10),
    neuron.IF_cond_exp / (167 + 28 + 10),
    (packet + row) / 539,
    word / 15,
  ];
  expect(ratios.map((ratio) => ratio.toFixed(1))).toEqual(["1.0", "1.1", "1.5", "1.5"]);
});

// The power constants were fitted to whole runs of the first and the last; the middle one is a prediction.
test.each([
  ["lgn", {}, 0.3],
  ["basal-ganglia", { channels: 1 }, 0.8],
  ["basal-ganglia", {}, 1.8],
])("%s %j holds time scale 10, near the measured %f W", async (name, parameters, measuredWatts) => {
  const source = await BUILT_IN_NETWORKS.get(name)?.load();
  if (!source) throw new Error(`${name} is not built in`);
  const network = await buildNetwork(source.default, parameters);
  const options = {
    seed: 1,
    threads: 0,
    toolchain: 4,
    timeScale: 10,
    time: 1500,
    keepRecordings: false,
  } as const;
  const { slippage, energy } = runDocument(await simulate(network, options));
  expect(slippage.overrun_cores).toBe(0);
  expect(slippage.needed_time_scale_factor).toBeGreaterThan(1);
  expect(slippage.needed_time_scale_factor).toBeLessThanOrEqual(10);
  expect([energy.baseline_watts, energy.board_seconds]).toEqual([27, expect.closeTo(15)]);
  expect(Math.abs(Number(energy.increment_watts) / measuredWatts - 1)).toBeLessThan(0.4);
});
