import { readFileSync } from "node:fs";
import {
  buildNetwork,
  mapNetwork,
  mean,
  meanRate,
  type Network,
  type NetworkParameters,
  runDocument,
  simulate,
  spikesBetween,
  spikeTrains,
} from "@vspin/api";
import { BUILT_IN_NETWORKS } from "@vspin/studies";
import { describe, expect, test } from "vitest";
import { referencePath } from "./reference.ts";

const { paper, criteria, selection_windows_ms } = JSON.parse(
  readFileSync(referencePath("basal-ganglia", "expected.json"), "utf8"),
);
const kernelCache = new Map();
const seeds = (count: number) => Array.from({ length: count }, (_, i) => i + 1);

async function build(parameters: NetworkParameters): Promise<Network> {
  const module = await BUILT_IN_NETWORKS.get("basal-ganglia")?.load();
  if (!module) throw new Error("basal-ganglia is not built in");
  return buildNetwork(module.default, parameters);
}

test("mean spike counts over 30 seeds are the real board's", async () => {
  const { trials, mean_below, fraction_fixed_point } = criteria.counts_6s;
  const network = await build({ channels: 1, background_ms: 5200 });
  const populations: ReturnType<typeof runDocument>["populations"][] = [];
  for (const seed of seeds(trials)) {
    populations.push(
      runDocument(await simulate(network, { seed, time: 6000, threads: 0, kernelCache })).populations,
    );
  }
  const spikes = (label: string) => mean(populations.map((trial) => trial[label].spikes));
  for (const [label, limit] of Object.entries<number>(mean_below))
    expect(spikes(label), label).toBeLessThan(limit);
  for (const [label, fraction] of Object.entries<number>(fraction_fixed_point)) {
    expect(Math.abs(spikes(label) / paper.table_iv.board_mean[label] - 1), label).toBeLessThanOrEqual(
      fraction,
    );
  }
});

describe("the largest input wins", () => {
  test.each(seeds(10))("with seed %d", async (seed) => {
    const run = await simulate(await build({}), { seed, time: 9000, threads: 0, kernelCache });
    const rates: number[][] = selection_windows_ms.map(([fromMs, toMs]: number[]) =>
      [1, 2, 3].map((channel) => meanRate(spikesBetween(spikeTrains(run, `SNr_${channel}`), fromMs, toMs))),
    );
    for (const [window, channels] of rates.entries()) {
      for (const [channel, rate] of channels.entries()) {
        const [least, most] = criteria.selection.snr_hz[window][channel];
        expect(rate, `window ${window + 1}, channel ${channel + 1}`).toSatisfy(
          (hz: number) => hz >= least && hz <= most,
        );
      }
    }
    expect(rates[2].indexOf(Math.min(...rates[2])) + 1).toBe(
      criteria.selection.lowest_channel_in_last_window,
    );
  });
});

test.each([
  [1, paper.one_channel],
  [3, paper.three_channels],
])("%d channels take the paper's cores", async (channels, { neurons, cores }) => {
  expect(await mapNetwork(await build({ channels }))).toMatchObject({ neurons, cores: { total: cores } });
});
