import { plasticityModel, SHORT_TERM_RULES, TIMING_RULES, WEIGHT_RULES } from "@vspin/cells";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BACKENDS } from "../backends.ts";
import { EXACT, stdp } from "./learner.fixture.ts";
import { randomRule } from "./random-rule.fixture.ts";
import type { Learner, LearnerPlan } from "./types.ts";

const [ROWS, NEURONS, LAG] = [3, 4, 5];
const FORMATS = [{}, { toolchain: 4 }, { arithmetic: "float32" }, EXACT, { ...EXACT, toolchain: 4 }] as const;

function planOf(synapse: object, format: Partial<LearnerPlan>): LearnerPlan {
  const each = (value: (synapse: number) => number) =>
    Array.from({ length: ROWS * NEURONS }, (_, i) => value(i));
  return {
    model: plasticityModel(synapse, "test"),
    ...{
      toolchain: 7,
      arithmetic: "s16.15",
      timestepMs: 1,
      ringShift: 1,
      weightGain: 1,
      exactWeights: false,
    },
    neurons: NEURONS,
    rows: ROWS,
    weights: Float64Array.from(each((i) => 3000.5 + 777 * i)),
    sources: Uint32Array.from(each((i) => 10 + Math.floor(i / NEURONS))),
    targets: Uint32Array.from(each((i) => i % NEURONS)),
    delays: Uint16Array.from(each((i) => 1 + ((5 * i) % 7))),
    longestLagTicks: LAG,
    seed: Uint32Array.of(1, 0xdeadbeef, 3, 0x80000000),
    ...format,
  };
}

/** The first neuron fires in every tick, so that traces wrap and histories overflow; the last is all but silent. */
const firesPost = (neuron: number, tick: number) => (tick * tick + neuron) % [1, 7, 13, 97][neuron] === 0;
const firesPre = (row: number, tick: number) => (tick * tick + tick) % [4, 11, 43][row] === 0;

/** All that a learner tells, over two segments. Post spikes are told ahead, as in a run. */
function historyOf(learner: Learner, ticks: number) {
  const buffer = new Float64Array(NEURONS);
  const spikes = [];
  for (const length of [ticks, ticks / 4]) {
    learner.reset();
    for (let tick = -LAG; tick < length; tick++) {
      for (let neuron = 0; neuron < NEURONS; neuron++)
        if (firesPost(neuron, tick + LAG)) learner.postSpike(neuron, tick + LAG);
      for (let row = 0; row < ROWS; row++) {
        if (tick < 0 || !firesPre(row, tick)) continue;
        const worked = learner.preSpike(row, row * NEURONS, NEURONS, tick, buffer);
        const weights = Array.from(buffer, (_, i) => learner.weight(row * NEURONS + i));
        spikes.push({ tick, row, worked, delivered: [...buffer], weights });
      }
    }
  }
  return { spikes, ...learner.losses() };
}

function expectSameBits(plan: LearnerPlan, ticks: number) {
  const [got, wanted] = [BACKENDS.wasm(), BACKENDS.interpreter()].map((backend) =>
    historyOf(backend.learner(plan), ticks),
  );
  expect(got).toEqual(wanted);
  return { ...got, amounts: new Set(got.spikes.flatMap(({ delivered }) => delivered)).size };
}

/** Values for the parameters that have no default. */
const required = ({ parameters = {} }: { parameters?: Record<string, number | null> }) =>
  Object.fromEntries(
    Object.keys(parameters)
      .filter((name) => parameters[name] === null)
      .map((name) => [name, name.startsWith("tau") ? 40 : 0.02]),
  );

const TIMINGS = [
  ...Object.entries(TIMING_RULES).map(([type, rule]) => ({ type, ...required(rule) })),
  { type: "RecurrentRule", dual_fsm: false, accumulator_potentiation: 2, accumulator_depression: -2 },
];

describe("the compiled learner gives the interpreter's bits", () => {
  it.each(TIMINGS)("for $type with every weight rule, in every format", (timing) => {
    for (const type of Object.keys(WEIGHT_RULES)) {
      for (const format of FORMATS) {
        const { amounts, forgotten } = expectSameBits(planOf(stdp(timing, { type }), format), 120);
        expect(amounts).toBeGreaterThan(ROWS * NEURONS);
        expect(forgotten).toBeGreaterThan(0);
      }
    }
  });

  it.each(Object.entries(SHORT_TERM_RULES))("for %s", (type, rule) => {
    for (const format of FORMATS)
      expect(expectSameBits(planOf({ type, ...required(rule) }, format), 120).amounts).toBeGreaterThan(100);
  });

  it("where traces wrap, with a conductance's gain and without the delay", () => {
    const synapse = stdp(
      { type: "SpikePairRule" },
      { type: "AdditiveWeightDependence", w_max: 0.001 },
      { backprop_delay: false },
    );
    expect(expectSameBits(planOf(synapse, { weightGain: 1024 }), 120).wrapped).toBeGreaterThan(0);
  });

  it("for random rules, which reach NaN, infinities and both ends of tables", () => {
    const rules = fc.sample(fc.noBias(randomRule), { seed: 1, numRuns: 100 });
    const outcomes = rules.map((rule, i) => expectSameBits(planOf(rule, FORMATS[i % FORMATS.length]), 40));
    expect(outcomes.filter(({ amounts }) => amounts > ROWS * NEURONS).length).toBeGreaterThan(25);
  });

  it("where a statement reads what the one before set under the same condition", () => {
    const update = [
      "odd = tick > 2 * floor(tick / 2)",
      "a = tick / 128",
      "b = 1",
      "c = a",
      "if (odd) c = b",
      "if (odd) a = c",
    ];
    const timing = { pre: { traces: { a: 0 }, update }, precision: 20, deliver: "w * a" };
    expect(expectSameBits(planOf({ type: timing }, {}), 120).amounts).toBeGreaterThan(100);
  });

  it("for a rule with more operations than a function may have locals", () => {
    const timing = { extends: "SpikePairRule", pre: { apply: Array(100).fill("depress(0.001)") } };
    const weights = { parameters: { w_max: 1 }, depress: Array(100).fill("w = w - 0.01 * x") };
    expectSameBits(planOf(stdp({ type: timing }, { type: weights }), {}), 4);
  });
});

describe.each(Object.entries(BACKENDS))("%s", (_, create) => {
  const delivers = (deliver: string) => {
    const learner = create().learner(planOf({ type: { deliver } }, { ...EXACT, ringShift: 15 }));
    const buffer = new Float64Array(1);
    learner.preSpike(0, 0, 1, 7, buffer);
    return buffer[0];
  };

  it("uses the host's exp, log and pow, and not a cell's", () => {
    expect(["exp(tick / 3)", "log(tick)", "1.1 ** tick"].map(delivers)).toEqual([
      Math.exp(7 / 3),
      Math.log(7),
      1.1 ** 7,
    ]);
  });

  it("passes a NaN through min and max from either side, so that nothing is delivered", () => {
    const calls = ["min(tick, #)", "min(#, tick)", "max(tick, #)", "max(#, tick)"];
    expect(calls.map((call) => delivers(call.replace("#", "log(-tick)")))).toEqual([0, 0, 0, 0]);
  });
});
