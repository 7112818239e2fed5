import type { NetworkFile } from "@vspin/network";
import { describe, expect, it } from "vitest";
import { allToAll, cells, network, poisson, run, timed } from "../networks.fixture.ts";
import type { SimulationOptions } from "../types.ts";

const DRIVEN = { parameters: { i_offset: 1 } };

async function warningsOf(file: NetworkFile, options: SimulationOptions = {}, ms = 100): Promise<string[]> {
  const { warnings, notes = [] } = await run(network(file, ms), options);
  return [
    ...warnings.map(({ code, message }) => `${code}: ${message}`),
    ...notes.map(({ code, message }) => `${code} (note): ${message}`),
  ];
}

/** One source onto a cell that fires by itself. */
function pair(synapse: object, cell: object = {}): NetworkFile {
  return {
    populations: [timed("in", 4, [5]), cells("out", 1, { ...DRIVEN, ...cell })],
    projections: [allToAll("in", "out", { weight: 1, delay: 1, ...synapse })],
  };
}

const only = (pattern: RegExp) => [expect.stringMatching(pattern)];

describe("quantisation", () => {
  it("says nothing of a network that the board holds well", async () => {
    expect(await warningsOf(pair({}))).toEqual([]);
  });

  it("names weights that become zero, and the cure works", async () => {
    const tiny = { weight: 0.001 };
    expect(await warningsOf(pair(tiny, { max_expected_summed_weight: 500 }))).toEqual(
      only(
        /^weights_became_zero: .*"in-out", 4 became 0: 0.001\d* is stored as 0\..*lower its max_expected_summed_weight/,
      ),
    );
    expect(await warningsOf(pair(tiny, { max_expected_summed_weight: 0.5 }))).toEqual([]);
  });

  it("names weights that move by over 5%", async () => {
    expect(await warningsOf(pair({ weight: 0.02 }, { max_expected_summed_weight: 500 }))).toEqual(
      only(/^weights_rounded: .*4 moved by over 5%: 0.0\d+ is stored as 0.015625/),
    );
  });

  it("names rounded delays, and random ones only once", async () => {
    expect(await warningsOf(pair({ delay: 1.7 }))).toEqual(
      only(/^delay_rounded: .*1.7 ms is stored as 2 ms/),
    );
    const drawn = pair({ delay: { distribution: "uniform", low: 2, high: 5 } });
    const twice = {
      ...drawn,
      projections: drawn.projections?.flatMap((one) => [one, { ...one, label: "again" }]),
    };
    expect(await warningsOf(twice, { toolchain: 4 })).toEqual(
      only(/^random_delays_rounded \(note\): .*"in-out" and 1 more/),
    );
    const short = pair({ delay: { distribution: "uniform", low: 0, high: 0.3 } });
    expect(await warningsOf(short)).toContainEqual(
      expect.stringMatching(/^random_delays_clamped: .*is stored as 1 ms/),
    );
  });

  const learning = (A_plus: number) => ({
    type: "STDPMechanism",
    timing_dependence: { type: "SpikePairRule", A_plus, A_minus: 0.1 },
    weight_dependence: { type: "AdditiveWeightDependence", w_min: 0, w_max: 1 },
  });

  it("names saturated ring buffers, static and plastic", async () => {
    const low = { max_expected_summed_weight: 0.9 };
    expect(await warningsOf(pair({}, low))).toEqual(only(/^ring_buffer_saturated: .*"out".*at most 1.9999/));
    expect(await warningsOf(pair(learning(0.1), low))).toEqual(only(/^plastic_ring_buffer_saturated/));
  });

  it("only notes saturation that is rare", async () => {
    const rare = pair({}, { max_expected_summed_weight: 0.9 });
    rare.populations.push(poisson("many", 100, 500));
    rare.projections?.push(allToAll("many", "out", { weight: 0.001 }));
    expect(await warningsOf(rare, { timeScale: 10 }, 3000)).toEqual(
      only(/^ring_buffer_saturated \(note\): .*times in [\d,]+ synaptic events/),
    );
  });

  it("names a learning step below one stored unit", async () => {
    const warnings = await warningsOf(pair(learning(0.001), { max_expected_summed_weight: 500 }));
    expect(warnings).toEqual(only(/^learning_step_below_unit: Projection "in-out"/));
  });

  it("names a constant that the format cannot hold, also when a later step sets it", async () => {
    const steps = [
      { op: "set", population: "out", values: { i_offset: 1e-6 } },
      { op: "run", ms: 1 },
    ] as const;
    expect(await warningsOf({ ...pair({}), steps: [...steps] })).toContainEqual(
      expect.stringMatching(/^constant_quantised: .*i_offset/),
    );
  });

  it("refuses before the first tick what a later step could not run", async () => {
    const steps = [
      { op: "run", ms: 10 },
      { op: "set", population: "out", values: { tau_m: 0 } },
    ] as const;
    let ran = false;
    const onProgress = () => {
      ran = true;
    };
    await expect(warningsOf({ ...pair({}), steps: [...steps] }, { onProgress })).rejects.toThrow(/tau_m/);
    expect(ran).toBe(false);
  });

  it("checks the values that a population with its own seed really gets, whatever the run's seed", async () => {
    const tau_m = { distribution: "normal", mu: 2, sigma: 10 } as const;
    const drawn = (seed: number) => ({ populations: [cells("cells", 1, { seed, parameters: { tau_m } })] });
    // Seed 7 gives this cell a negative time constant, and seed 8 a positive one.
    for (const seed of [1, 2, 3]) {
      await expect(warningsOf(drawn(7), { seed }, 1)).rejects.toThrow(/tau_m.*-3\.1[34]/);
      await expect(warningsOf(drawn(8), { seed }, 1)).resolves.toBeInstanceOf(Array);
    }
  });

  it("names the first value to overflow", async () => {
    const huge = pair({}, { parameters: { i_offset: 60000 } });
    expect(await warningsOf(huge, { checkOverflow: true }, 3)).toContainEqual(
      expect.stringMatching(/^overflow: In neuron 0 of "out" at tick 0, .* came to 1200000/),
    );
  });
});

describe("silence", () => {
  const chain = (source: ReturnType<typeof timed>, weight: number): NetworkFile => ({
    populations: [cells("second", 1), cells("first", 1), source],
    projections: [allToAll("first", "second", { weight: 8 }), allToAll("in", "first", { weight })],
  });

  it("names where the activity stops", async () => {
    expect(await warningsOf(chain(poisson("in", 1, 100), 0.01))).toEqual(
      only(/stops at "first", .* although "in" fired/),
    );
  });

  it("blames an overload that had its effects, not the weights", async () => {
    const flooded = {
      populations: [poisson("in", 2000, 500), cells("out", 2)],
      projections: [allToAll("in", "out", { weight: 1e-4 })],
    };
    expect(await warningsOf(flooded, { timing: "board" }, 10)).toContainEqual(
      expect.stringMatching(/^network_silent: .*overload may be/),
    );
  });

  const weak = (variables: string[], out: object = {}, size = 1): NetworkFile => ({
    populations: [
      timed("in", 1, [3]),
      cells("driver", 1, { parameters: { i_offset: 5 } }),
      cells("out", size, out),
    ],
    projections: [
      allToAll("in", "out", { weight: 2 }),
      { ...allToAll("in", "out", { weight: 0.5 }), label: "held", receptor_type: "inhibitory" },
    ],
    record: [{ population: "out", variables }],
  });

  it("names a silent population among active ones, also if it is inhibited or the run is short", async () => {
    expect(await warningsOf(weak(["spikes"]))).toEqual(
      only(
        /^population_silent: "out" got excitatory and inhibitory spikes.* mV below the threshold of -50 mV\. Check/,
      ),
    );
    expect(await warningsOf(weak(["spikes"]), {}, 20)).toEqual(only(/"out" .* Run for longer than 20 ms/));
  });

  it("asks nothing where silence is expected, or only the voltage is of interest", async () => {
    expect(await warningsOf(weak(["v"]))).toEqual([]);
    expect(await warningsOf(weak(["spikes"], { expected_rate_hz: 0 }))).toEqual(
      only(/^population_silent \(note\): "out" .*came nearest/),
    );
  });

  it.each([
    ["s16.15", 0],
    ["float32", 0],
    ["float64", 2],
  ] as const)("finds the neuron and the peak that a recording shows, in %s", async (arithmetic, threads) => {
    const v_thresh = Array.from({ length: 301 }, (_, neuron) => (neuron === 299 ? -55 : -50));
    const file = weak(["spikes", "v"], { parameters: { v_thresh } }, 301);
    const { warnings, recordings } = await run(network(file, 60), { arithmetic, threads });
    const peak = Math.max(...recordings[0][2].signals.v.values);
    expect(warnings.at(-1)?.message).toContain(
      `Neuron 299 came nearest: its v reached ${peak.toFixed(2)} mV, ${(-55 - peak).toPrecision(4)} mV below`,
    );
  });

  it("names a source that sends nothing", async () => {
    expect(await warningsOf(chain(timed("in", 1, [500]), 8))).toEqual(only(/source "in" sent no spike/));
  });

  it("takes a chain's rest after its last input as intended", async () => {
    expect(await warningsOf(chain(timed("in", 1, [5]), 8), {}, 400)).toEqual([]);
  });

  it("names the population that fell silent first in a loop that died out", async () => {
    const loop = chain(timed("in", 1, [5]), 8);
    loop.projections?.push(allToAll("second", "first", { weight: 0.1 }));
    expect(await warningsOf(loop, {}, 400)).toEqual(only(/^network_silent: .*"first" fell silent first/));
  });
});
