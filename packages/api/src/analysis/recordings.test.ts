import { buildNetwork, NetworkBuilder } from "@vspin/network";
import { type Run, simulate } from "@vspin/simulator";
import { beforeAll, expect, test } from "vitest";
import { populationMean, spikeTrains } from "./recordings.ts";

const builder = new NetworkBuilder({ timestepMs: 0.1 });
builder.population({
  label: "input",
  size: 3,
  cellType: "SpikeSourceArray",
  parameters: { spike_times: [[0.1], [], [0.3, 0.7]] },
});
builder.population({
  label: "cells",
  size: 3,
  cellType: "IF_curr_exp",
  initialValues: { v: [-70, -55, -62] },
});
builder
  .record("input", "spikes", { neurons: [1, 2] })
  .record("cells", "v", { neurons: [0, 2], samplingIntervalMs: 0.3 });
builder.run(0.9).reset().run(0.6);

let run: Run;
beforeAll(async () => {
  run = await simulate(await buildNetwork(builder), { seed: 1, threads: 0 });
});

test("spike trains are those of the recorded cells, in exact decimals, by segment", () => {
  const { timesMs, toMs } = spikeTrains(run, "input");
  expect([timesMs.map((times) => [...times]), toMs]).toEqual([[[], [0.3, 0.7]], 0.9]);
  expect(spikeTrains(run, "input", 1)).toMatchObject({
    toMs: 0.6,
    timesMs: [{ length: 0 }, Float64Array.of(0.3)],
  });
});

test("the mean voltage is over the recorded cells, at the recording's interval", () => {
  const { intervalMs, values } = populationMean(run, "cells");
  expect([intervalMs, values.length, values[0]]).toEqual([0.3, 3, -66]);
  expect(values[2]).toBeCloseTo(-65 - Math.exp(-0.6 / 20), 2);
});

test("what the run does not hold is refused, and never taken for silence", async () => {
  expect(() => spikeTrains(run, "inptu")).toThrow('Did you mean "input"?');
  expect(() => spikeTrains(run, "cells")).toThrow('does not record "spikes"');
  expect(() => spikeTrains(run, "input", 2)).toThrow("from 0 to 1");
  expect(() => populationMean(run, "input", "spikes")).toThrow("spikeTrains");
  const bare = await simulate(await buildNetwork(builder), { seed: 1, threads: 0, keepRecordings: false });
  expect(() => spikeTrains(bare, "input")).toThrow("holds no recordings");
});
