import { FitError, InputError } from "@vspin/base";
import type { NetworkFile } from "@vspin/network";
import { describe, expect, it } from "vitest";
import {
  ALL_TO_ALL,
  cells,
  chance,
  codesOf,
  type FileProjection,
  link,
  mapped,
  networkOf,
  ONE_TO_ONE,
  poisson,
  uniform,
} from "../networks.fixture.ts";
import { binomialCeiling, poissonBelow, poissonCeiling } from "./counts.ts";
import { hasRoundingVariance } from "./numpy-variance.ts";
import { expectedRates } from "./rates.ts";

const STDP = {
  type: "STDPMechanism",
  timing_dependence: { type: "SpikePairRule" },
  weight_dependence: { type: "AdditiveWeightDependence", w_max: 3 },
};

function pair(
  size: number,
  connector: FileProjection["connector"],
  synapse: FileProjection["synapse"] = {},
  more = {},
): NetworkFile {
  return {
    populations: [cells("a", size), cells("b", size, more)],
    projections: [link("a", "b", connector, synapse)],
  };
}

describe("counts", () => {
  it("have SciPy's quantiles and sums", () => {
    expect([
      binomialCeiling(1255, 0.1, 1e-10),
      binomialCeiling(3e7, 0.01, 1e-9),
      binomialCeiling(5, 0.9, 1e-3),
    ]).toEqual([198, 303274, 5]);
    expect([poissonCeiling(0.01, 1e-3), poissonCeiling(2.32, 1e-3), poissonCeiling(1000, 1e-3)]).toEqual([
      1, 8, 1099,
    ]);
    expect(poissonBelow(4, 10)).toBeCloseTo(0.9918677572030661, 12);
  });
});

describe("the weight scale", () => {
  const shiftOf = (file: NetworkFile, toolchain: 4 | 7 = 7) =>
    mapped(file, { toolchain }).populations[1].ringShifts;

  it("is the least power of two above the total, where delays are equal", () => {
    expect(shiftOf(pair(16, ALL_TO_ALL, { weight: 1 }))).toEqual([5, 0]);
    expect(shiftOf(pair(15, ALL_TO_ALL, { weight: 1 }))).toEqual([4, 0]);
  });

  it("is the statistical bound where they vary", () => {
    // 6 spikes per tick: 6 + 5 * sqrt(6) = 18.2.
    expect(shiftOf(pair(200, ALL_TO_ALL, { weight: 1, delay: uniform(1, 10) }))).toEqual([5, 0]);
  });

  it("counts a conductance's factor in the total only under toolchain 4, and warns under 7", () => {
    const file = pair(100, ALL_TO_ALL, { weight: 0.01 }, { cell_type: "IF_cond_exp" });
    expect([shiftOf(file, 4)[0], shiftOf(file, 7)[0]]).toEqual([11, 4]);
    expect(codesOf(mapped(file))).toEqual(["ring_buffer_headroom"]);
  });

  it("allows for learning, later rates and the user's own figure", () => {
    expect(mapped(pair(10, ALL_TO_ALL, STDP)).populations[1].ringShifts[0]).toBe(5);
    const driven = {
      populations: [poisson("a", 1, 1), cells("b", 1)],
      projections: [link("a", "b", ONE_TO_ONE, { weight: 1 })],
    };
    const shiftOf = (file: NetworkFile) => mapped(file, { quirks: "mend" }).populations[1].ringShifts;
    expect(shiftOf(driven)[0]).toBe(1);
    expect(shiftOf({ ...driven, steps: [{ op: "set", population: "a", values: { rate: 2320 } }] })[0]).toBe(
      4,
    );
    expect(
      shiftOf({ ...driven, populations: [{ ...poisson("a", 1, 1), max_rate_hz: 2320 }, cells("b", 1)] })[0],
    ).toBe(4);
    expect(shiftOf(pair(10, ALL_TO_ALL, {}, { max_expected_summed_weight: [100, 3] }))).toEqual([7, 2]);
  });
});

describe("delays", () => {
  it("need a delay core only beyond the ring", () => {
    const stagesOf = (delay: number, toolchain: 4 | 7) =>
      mapped(pair(256, ONE_TO_ONE, { delay }), { toolchain }).populations[0].delayStages;
    expect([32, 33, 64, 65].map((delay) => stagesOf(delay, 7))).toEqual([0, 1, 1, 2]);
    expect([16, 17, 144].map((delay) => stagesOf(delay, 4))).toEqual([0, 1, 8]);
  });

  it("get a longer ring from fewer neurons per core, or are refused with the longest possible", () => {
    const mapping = mapped({
      ...pair(256, ONE_TO_ONE, { delay: 300 }),
      populations: [cells("a", 10), cells("b", 256)],
    });
    expect(mapping.populations[1]).toMatchObject({ neuronsPerCore: 128, delayBits: 6 });
    expect(mapping.warnings[0].message).toMatch(
      /"b" gets 128 neurons per core instead of 256.*300 ms.*288 ms/,
    );
    expect(() => mapped(pair(10, ONE_TO_ONE, { delay: 145 }), { toolchain: 4 })).toThrow(
      /145 ms.*within 144 ms/,
    );
  });

  it("take the shortest ring as their stage, and lengthen it if eight stages fall short", () => {
    const file = (delay: number) => ({
      populations: [cells("a", 10), cells("wide", 256), cells("narrow", 64)],
      projections: [
        link("a", "wide", ALL_TO_ALL, { delay: 100 }),
        link("a", "narrow", ALL_TO_ALL, { delay }),
      ],
    });
    expect(mapped(file(200)).populations[0]).toMatchObject({ stageTicks: 32, delayStages: 6 });
    expect(codesOf(mapped(file(200)))).toEqual(["ring_sizes_differ"]);
    expect(mapped(file(500)).populations[0]).toMatchObject({ stageTicks: 64, delayStages: 7 });
  });

  it("have bounds that are tight for a range and far out for a tail", () => {
    const boundsOf = (delay: NonNullable<FileProjection["synapse"]>["delay"]) => {
      const [plan] = mapped({ ...pair(10, ONE_TO_ONE, { delay }), timestep_ms: 0.1 }).projections;
      return [plan.minDelayTicks, plan.maxDelayTicks];
    };
    expect(boundsOf(uniform(2, 3))).toEqual([20, 30]);
    // 4.75 deviations leave one draw in a million, and the machine rounds 3.099 ms down.
    expect(boundsOf({ distribution: "normal", mu: 5, sigma: 0.4 })).toEqual([30, 69]);
  });
});

describe("budgets", () => {
  it("shorten plastic rows that would pass 256 words", () => {
    const mapping = mapped(pair(256, ALL_TO_ALL, STDP));
    expect(mapping.projections[0].directRowWords).toBeLessThanOrEqual(259);
    expect(mapping.populations[1].neuronsPerCore).toBeLessThanOrEqual(254);
    expect(codesOf(mapping)).toEqual(["fewer_neurons_per_core"]);
  });

  it("refuse a row that no slicing shortens", () => {
    const connections = Array.from({ length: 257 }, () => [0, 0, 0.1, 1]);
    expect(() => mapped(pair(2, { type: "FromListConnector", connections }))).toThrow(/rows of 257 words/);
  });

  it("thin a sender whose delay core's counters would pass DTCM", () => {
    const mapping = mapped(pair(256, ONE_TO_ONE, { delay: 200 }));
    expect(mapping.populations[0].neuronsPerCore).toBe(236);
    expect(mapping.warnings[0].message).toMatch(/delay core would need 70,656 bytes of DTCM/);
  });

  it("thin a core whose rows would pass a chip's SDRAM, and name the source if that cannot help", () => {
    const fed = (sources: number) => ({
      populations: [poisson("in", sources, 1), cells("b", 256)],
      projections: [link("in", "b", ALL_TO_ALL)],
    });
    const { populations, cores } = mapped(fed(150_000));
    expect(populations[1].neuronsPerCore).toBe(202);
    expect(cores.at(-1)?.sdramBytes).toBeGreaterThan(150_000 * 4 * (3 + 202));
    expect(() => mapped(fed(8e6))).toThrow(FitError);
    expect(() => mapped(fed(8e6))).toThrow(/"b" does not fit even at one neuron.*rows from "in" 129,000,000/);
  });

  it("cut a run into pieces whose recordings fit", () => {
    const recorded = (ms: number) =>
      mapped({
        populations: [cells("a", 2560)],
        record: [{ population: "a", variables: "v" }],
        steps: [{ op: "run", ms }],
      });
    // Ten cores on one chip write 1,028 bytes each per tick, into about 123.3 MB.
    expect(recorded(11_000).recording.pieces).toBe(1);
    const long = recorded(100_000);
    expect([long.recording.pieces, codesOf(long)]).toEqual([9, ["run_in_pieces"]]);
    expect(long.cores.reduce((sum, core) => sum + core.sdramBytes, 0)).toBeLessThanOrEqual(123_469_792);
  });

  it.each([
    ["spinn5", "HodgkinHuxley", 1, 11],
    ["spinn5", "TwoCompartment", 1, 7],
    ["spinn5", "TwoCompartment", 10, 77],
    ["jib2", "HodgkinHuxley", 1, 136],
    ["jib2", "TwoCompartment", 1, 91],
  ])("hold on a core of %s as many %s as keep time scale %i", (machine, cell_type, timeScaleFactor, most) => {
    const mapping = mapped(
      { timestep_ms: 0.1, populations: [cells("a", 200, { cell_type })] },
      { timeScaleFactor },
      { machine },
    );
    expect(mapping.populations[0].neuronsPerCore).toBe(most);
  });

  it("are limited by the tick where the membrane is costly, whatever the cell is called", () => {
    const most = (cell_type: object) =>
      mapped({ timestep_ms: 0.1, populations: [cells("a", 200, { cell_type })] }).populations[0]
        .neuronsPerCore;
    const edited = { extends: "HodgkinHuxley", threshold: { extends: "crossing" } };
    const limit = most({ ...edited, name: "HodgkinHuxleyMine" });
    expect(Math.abs(limit - most("HodgkinHuxley"))).toBeLessThanOrEqual(1);
    expect(most({ ...edited, name: "Mine" })).toBe(limit);
    expect(most({ ...edited, membrane: { extends: "hodgkin_huxley", parameters: { g_k: 30 } } })).toBe(limit);
    expect(most({ name: "HodgkinHuxleyInNameOnly", threshold: "static" })).toBe(200);
    expect(most({ extends: "HodgkinHuxley", membrane: "leaky", threshold: "static" })).toBe(200);
  });

  it("take the lowest of the limits given, and refuse one for an unknown label", () => {
    const file = pair(100, ONE_TO_ONE, {}, { neurons_per_core: 30 });
    const used = (label: string) =>
      mapped(file, { neuronsPerCore: 50, neuronsPerCoreOf: new Map([[label, 40]]) }).populations;
    expect(used("a").map(({ neuronsPerCore }) => neuronsPerCore)).toEqual([40, 30]);
    expect(() => used("c")).toThrow(InputError);
  });
});

describe("quirks of a real board", () => {
  const codesAt = (timestep_ms: number, synapse: FileProjection["synapse"]) =>
    codesOf(mapped({ ...pair(150, chance(0.1), synapse), timestep_ms }));

  it("include an AC source's frequency off a 1 ms step, and a tick that falls just before its peak", () => {
    const codesFor = (timestep_ms: number, phase: number) =>
      codesOf(
        mapped({
          timestep_ms,
          populations: [cells("cells", 1)],
          current_sources: [
            { type: "ACSource", population: "cells", parameters: { frequency: 250, phase, stop: 20 } },
          ],
        }),
      );
    expect([codesFor(1, 45), codesFor(0.1, 45), codesFor(1, 89.9)]).toEqual([
      [],
      ["board_misreads_ac_frequency"],
      ["board_flips_ac_peak"],
    ]);
  });

  it.each([
    [
      "a Poisson source's rate",
      {
        populations: [poisson("a", 1, 2320), cells("b", 1)],
        projections: [link("a", "b", ONE_TO_ONE, { weight: 1 })],
      },
      1,
      4,
    ],
    [
      "the n of a fixed number",
      {
        populations: [cells("a", 100), cells("b", 100)],
        projections: [link("a", "b", { type: "FixedNumberPostConnector", n: 90 }, { weight: 1 })],
      },
      4,
      7,
    ],
  ])("include a weight scale that overlooks %s", (_, file, kept, mended) => {
    const mappings = [
      mapped(file),
      mapped(file, { quirks: "mend" }),
      mapped(file, { arithmetic: "float32" }),
    ];
    expect(mappings.map(({ populations }) => populations[1].ringShifts[0])).toEqual([kept, mended, mended]);
    for (const mapping of mappings) expect(codesOf(mapping)).toEqual(["board_underestimates_input"]);
  });

  it("include synapses that the host loses from an unsorted list, or behind a second delay stage", () => {
    const loses = (sizes: number[], connections: number[][], delay: number, neuronsPerCore = 256) => {
      const file = {
        timestep_ms: 1,
        populations: [cells("a", sizes[0]), cells("b", sizes[1])],
        projections: [link("a", "b", { type: "FromListConnector", connections }, { weight: 1, delay })],
      };
      return codesOf(mapped(file, { neuronsPerCore })).includes("board_loses_synapses");
    };
    const unsorted = [0, 2, 1, 3].map((post) => [post >> 1, post]);
    expect([
      loses([2, 4], unsorted, 1, 2),
      loses([2, 4], unsorted.toSorted(), 1, 2),
      loses([2, 4], unsorted, 1),
    ]).toEqual([true, false, false]);
    const one = [[0, 0]];
    expect([loses([2, 200], one, 65), loses([2, 200], one, 64), loses([200, 200], one, 65)]).toEqual([
      true,
      false,
      false,
    ]);
  });

  it("include the variance that NumPy finds in equal delays", () => {
    const lists = [
      [4.4, 23],
      [5, 18],
      [1.6, 132],
      [4.5, 17],
      [2.2, 17],
      [3.2, 23],
    ];
    expect(lists.map(([ms, count]) => hasRoundingVariance(ms, count))).toEqual([
      true,
      false,
      true,
      false,
      false,
      true,
    ]);
  });

  it("are named only where a network would meet them", () => {
    expect([1.2, 1.3, 1.5, 1.9].map((delay) => codesAt(0.1, { delay }).length)).toEqual([0, 1, 0, 1]);
    expect(codesAt(1, { delay: uniform(1, 5) })).toEqual(["board_floors_delays"]);
    expect(codesAt(1, { ...STDP, delay: 3 })).toEqual([]);
    expect(codesAt(1, { ...STDP, delay: 4 })).toEqual(["board_skips_plastic_delay"]);
    expect(codesAt(1, { ...STDP, delay: 40 })).toEqual(["board_shortens_plastic_delay"]);
  });
});

it("expects a source's own rate, and the configured one of neurons", () => {
  const array = cells("array", 5, {
    cell_type: "SpikeSourceArray",
    parameters: { spike_times: [1, 2, 900] },
  });
  const populations = [poisson("p", 2, 7), array, cells("a", 1), cells("b", 1, { expected_rate_hz: 2 })];
  expect(expectedRates(networkOf({ populations, steps: [{ op: "run", ms: 500 }] }))).toEqual([7, 4, 30, 2]);
});
