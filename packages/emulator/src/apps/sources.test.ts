import { Random, streamSeed } from "@vspin/network";
import { describe, expect, test } from "vitest";
import { map, run } from "../board.fixture.ts";

async function spikesOf(population, steps, options = {}, timestep_ms = 1) {
  const record = [{ population: "s", variables: ["spikes"] }];
  const { recorded } = await run(
    map({ timestep_ms, populations: [{ label: "s", ...population }], record, steps }, options),
  );
  return recorded.map(([{ spikes }]) => [...spikes.ticks]);
}

const runs = (ms) => ({ op: "run", ms });
const poisson = (size, parameters) => ({ size, cell_type: "SpikeSourcePoisson", parameters });

describe("Poisson sources", () => {
  test.each([5, 100, 2000, 20000])("at %i Hz have a Poisson process's mean and variance", async (rate) => {
    const size = Math.ceil(20000 / rate);
    const [ticks] = await spikesOf(poisson(size, { rate }), [runs(4000)]);
    const counts = new Array(4000).fill(0);
    for (const tick of ticks) counts[tick]++;
    const mean = ticks.length / 4000;
    const variance = counts.reduce((sum, count) => sum + (count - mean) ** 2, 0) / 4000;
    expect(mean / ((size * rate) / 1000)).toBeCloseTo(1, 1.3);
    expect(Math.abs(variance / mean - 1)).toBeLessThan(0.1);
  });

  test("draw what the network's random streams give, rare draws included", async () => {
    const ticks = 20_000;
    const stream = () => new Random(streamSeed(1, "poisson", "s", 0, 0));
    const [[sparse], [dense]] = await Promise.all(
      [250, 16_000].map((rate) => spikesOf(poisson(1, { rate }), [runs(ticks)])),
    );

    // The board keeps the chance of no spike in 15 bits.
    const mean = -Math.log(Math.floor(Math.exp(-0.25) * 2 ** 15) / 2 ** 15);
    const gaps = stream();
    const times = [];
    for (let time = gaps.exponential() / mean; time < ticks; time += gaps.exponential() / mean)
      times.push(Math.floor(time));
    expect(sparse).toEqual(times);

    const normals = stream();
    const counts = new Array(ticks).fill(0);
    for (const tick of dense) counts[tick]++;
    expect(counts).toEqual(counts.map(() => Math.round((normals.normal() / 2 + 4) ** 2)));
  });

  test("fire at most once per tick under toolchain 4, up to one expected spike", async () => {
    const [ticks] = await spikesOf(poisson(1, { rate: 700 }), [runs(3000)], { toolchain: 4 });
    expect(new Set(ticks).size).toBe(ticks.length);
    expect(Math.abs(ticks.length / 2100 - 1)).toBeLessThan(0.1);
  });

  test("keep to their start and duration, and take a new rate between runs", async () => {
    const set = { op: "set", population: "s", values: { rate: 0 } };
    const source = poisson(500, { rate: 200, start: 10, duration: 20 });
    const [whole, cut] = await spikesOf(source, [runs(50), { op: "reset" }, runs(15), set, runs(35)]);
    expect([whole[0], whole.at(-1), cut[0], cut.at(-1)]).toEqual([10, 29, 10, 14]);
    expect(cut).not.toEqual(whole.slice(0, cut.length));
  });
});

test("array times round up, repeat, and are dropped when already past", async () => {
  const source = { size: 1, cell_type: "SpikeSourceArray", parameters: { spike_times: [0, 0.3, 0.31, 0.4] } };
  const set = { op: "set", population: "s", values: { spike_times: [0.5, 1, 1.5] } };
  expect(await spikesOf(source, [runs(1), set, runs(1)], {}, 0.1)).toEqual([[0, 3, 4, 4, 10, 15]]);
});

describe("current sources", () => {
  /** With a very short time constant, v is the previous tick's current. */
  async function currents(current_sources, ms, options = {}) {
    const parameters = { tau_m: 0.001, cm: 0.001, v_rest: 0, v_thresh: 1000 };
    const mapping = map(
      {
        timestep_ms: 0.1,
        populations: [{ label: "c", size: 2, cell_type: "IF_curr_exp", parameters }],
        current_sources: current_sources.map((source) => ({ population: "c", ...source })),
        record: [{ population: "c", variables: ["v"], neurons: [1] }],
        steps: [runs(ms + 0.1)],
      },
      options,
    );
    return [...(await run(mapping)).recorded[0][0].signals.v.values.slice(1)];
  }

  test("add up, each on its own neurons and ticks", async () => {
    const sources = [
      { type: "DCSource", parameters: { amplitude: 1, start: 0.1, stop: 0.3 } },
      { type: "StepCurrentSource", parameters: { times: [0.2, 0.4], amplitudes: [2, -1] }, neurons: [1] },
      { type: "DCSource", parameters: { amplitude: 50 }, neurons: [0] },
    ];
    expect(await currents(sources, 0.6)).toEqual([0, 1, 3, 2, -1, -1]);
  });

  test("alternate at the frequency asked for, whatever the step, once mended", async () => {
    const source = { type: "ACSource", parameters: { amplitude: 2, offset: 1, frequency: 2500, phase: 90 } };
    expect(await currents([source], 0.5, { quirks: "mend" })).toEqual([3, 1, -1, 1, 3]);
  });

  test("alternate as on a board, which takes a tick for 1 ms and flips its sine just before the peak", async () => {
    const wave = (phase) => [{ type: "ACSource", parameters: { amplitude: 2, frequency: 250, phase } }];
    expect((await currents(wave(45), 0.4)).map((nA) => nA.toFixed(3))).toEqual([
      "1.414",
      "1.414",
      "-1.414",
      "-1.414",
    ]);
    expect([await currents(wave(89.9), 0.1), await currents(wave(90.1), 0.1)]).toEqual([[-2], [2]]);
  });

  test("are refused where the board's numbers cannot hold them", async () => {
    await expect(currents([{ type: "DCSource", parameters: { amplitude: 7e4 } }], 1)).rejects.toThrow(
      /DCSource into "c".*70000 nA/,
    );
  });

  test("have the noise asked for", async () => {
    const values = await currents([{ type: "NoisyCurrentSource", parameters: { mean: 1, stdev: 2 } }], 1000);
    const mean = values.reduce((a, b) => a + b) / values.length;
    expect(Math.abs(mean - 1)).toBeLessThan(0.1);
    expect(Math.sqrt(values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / values.length)).toBeCloseTo(2, 1);
  });
});
