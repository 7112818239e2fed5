import { plasticityModel, timingRule, weightRule } from "@vspin/cells";
import { describe, expect, it } from "vitest";
import { EXACT, learn, stdp } from "./learner.fixture.ts";

const pre = [300, 321, 330, 390, 404, 470, 700];
const post = [290, 305, 311, 318, 350, 399, 460, 480];
const delay = 3;
const arrivals = post.map((tick) => tick + delay);
const sum = (terms: number[]) => terms.reduce((a, b) => a + b, 0);
/** The trace of a train at `now`, with or without a spike at that very moment. */
const before = (train: number[], now: number, tau: number) =>
  sum(train.filter((tick) => tick < now).map((tick) => Math.exp((tick - now) / tau)));
const upTo = (train: number[], now: number, tau: number) =>
  before(train, now, tau) + Number(train.includes(now));
const additive = { type: "AdditiveWeightDependence", w_max: 1 };
const amplitudes = { A_plus: 0.02, A_minus: 0.03 };
const taus = { tau_plus: 17, tau_minus: 34 };

const nearest = (train: number[], now: number) => Math.max(...train.filter((tick) => tick <= now));
const CLOSED_FORMS: [string, object, object, number][] = [
  [
    "SpikePairRule",
    taus,
    additive,
    0.02 * sum(arrivals.map((q) => before(pre, q, 17))) - 0.03 * sum(pre.map((t) => upTo(arrivals, t, 34))),
  ],
  [
    // The first post spike after each pre spike, and the last before it. The board counts a pre spike at 0.
    "SpikeNearestPairRule",
    taus,
    additive,
    0.02 * sum([293, 8, 23, 12, 59, 13].map((gap) => Math.exp(-gap / 17))) -
      0.03 * sum(pre.map((t) => Math.exp((nearest(arrivals, t) - t) / 34))),
  ],
  [
    "PfisterSpikeTriplet",
    { ...taus, tau_x: 101, tau_y: 114 },
    { type: "WeightDependenceAdditiveTriplet", w_max: 1.5, A3_plus: 0.01, A3_minus: 0.004 },
    1.5 * sum(arrivals.map((q) => before(pre, q, 17) * (0.02 + 0.01 * before(arrivals, q, 114)))) -
      1.5 * sum(pre.map((t) => upTo(arrivals, t, 34) * (0.03 + 0.004 * before(pre, t, 101)))),
  ],
  [
    "Vogels2011Rule",
    { alpha: 0.12, tau: 25 },
    additive,
    0.02 * sum([...arrivals.map((q) => before(pre, q, 25)), ...pre.map((t) => upTo(arrivals, t, 25) - 0.12)]),
  ],
];

describe.each(CLOSED_FORMS)("%s", (type, parameters, weights, change) => {
  const trial = {
    synapse: stdp({ type, ...amplitudes, ...parameters }, weights),
    weight: 0.5,
    delay,
    pre,
    post,
  };

  it("equals its sum over spike times in floating point", () => {
    expect(learn({ ...trial, ...EXACT }).weight).toBeCloseTo(0.5 + change, 12);
  });

  it("is close to that sum in fixed point", () => {
    expect(Math.abs((learn(trial).weight - 0.5) / change - 1)).toBeLessThan(0.02);
  });

  it("does not depend on the step, in floating point", () => {
    const finer = {
      pre: pre.map((t) => 100 * t),
      post: post.map((t) => 100 * t),
      delay: 300,
      timestepMs: 0.01,
    };
    expect(learn({ ...trial, ...EXACT, ...finer }).weight).toBeCloseTo(0.5 + change, 12);
  });
});

describe("the multiplicative rule", () => {
  it("moves by a share of the distance to each bound", () => {
    const synapse = stdp(
      { type: "SpikePairRule", ...amplitudes },
      { type: "MultiplicativeWeightDependence", w_min: 0.1 },
    );
    const raised = 0.5 + 0.5 * 0.02 * Math.exp(-6 / 20);
    const expected = raised - (raised - 0.1) * 0.03 * Math.exp(-14 / 20);
    expect(learn({ synapse, weight: 0.5, pre: [10, 30], post: [15], ...EXACT }).weight).toBeCloseTo(
      expected,
      12,
    );
  });
});

describe.each([true, false])("RecurrentRule with dual_fsm %s", (dual_fsm) => {
  const timing = {
    type: "RecurrentRule",
    dual_fsm,
    mean_pre_window: 10,
    mean_post_window: 20,
    A_plus: 1,
    A_minus: 1,
  };
  const limits = { accumulator_potentiation: 3, accumulator_depression: -2 };
  const synapse = stdp({ ...timing, ...limits }, { ...additive, w_max: 1e4 });
  const pairings = Array.from({ length: 6000 }, (_, i) => 1000 * (i + 1));
  const trial = (gap: number) => ({
    synapse,
    weight: 5000,
    pre: pairings,
    post: pairings.map((t) => t + gap - 1),
    ...EXACT,
  });

  // A window of whole ticks is longer than a gap with the probability exp(-(gap + 1) / mean).
  it.each([
    [5, Math.exp(-6 / 10), 3],
    [-9, Math.exp(-10 / 20), -2],
  ])("changes the weight at the expected rate for a gap of %d", (gap, chance, hitsPerStep) => {
    const hits = (learn(trial(gap)).weight - 5000) * hitsPerStep;
    expect(Math.abs(hits - 6000 * chance)).toBeLessThan(4 * Math.sqrt(6000 * chance * (1 - chance)));
  });

  it("draws by seed, and not by when post spikes become known", () => {
    const { delivered } = learn(trial(5));
    expect(learn({ ...trial(5), longestLagTicks: 50 }).delivered).toEqual(delivered);
    expect(learn({ ...trial(5), seed: Uint32Array.of(1, 2, 3, 5) }).delivered).not.toEqual(delivered);
  });
});

describe("facilitation", () => {
  const synapse = { type: "FacilitatingSynapse", tau_p: 500, f: 0.0001, p0: 0.001 };
  const spikes = Array.from({ length: 400 }, (_, i) => 250 * (i + 1));
  const trial = { synapse, weight: 5, pre: spikes, post: [], timestepMs: 0.05, ringShift: 0 };
  const kept = Math.exp(-12.5 / 500);
  const settled = (0.0001 + 0.9999 * 0.001 * (1 - kept)) / (1 - 0.9999 * kept);
  const expected = spikes.map((_, n) => 5 * 32768 * (settled + (0.0010999 - settled) * (0.9999 * kept) ** n));

  it.each(["s16.15", "float32"] as const)("delivers w * p to the nearest unit in %s", (arithmetic) => {
    const { delivered, weight } = learn({ ...trial, arithmetic });
    expect(Math.max(...delivered.map((value, n) => Math.abs(value - expected[n])))).toBeLessThan(0.51);
    expect(delivered.every(Number.isInteger)).toBe(true);
    expect(weight).toBe(5);
  });

  it("asks for a scale that holds a train of 500 Hz", () => {
    const { delivered, unit } = learn({
      ...trial,
      ...EXACT,
      pre: Array.from({ length: 6000 }, (_, i) => 40 * i),
    });
    expect((delivered[5999] * unit) / 5).toBeCloseTo(plasticityModel(synapse, "test").deliveredShare, 9);
  });
});

describe("every timing rule with every weight rule", () => {
  const recurrent = { accumulator_potentiation: 1, accumulator_depression: -1 };
  const timings = [...CLOSED_FORMS, ["RecurrentRule", recurrent] as const];
  const weights = [
    "AdditiveWeightDependence",
    "MultiplicativeWeightDependence",
    "WeightDependenceAdditiveTriplet",
  ];

  it.each([4, 7] as const)(
    "learns much the same in fixed and floating point on toolchain %d",
    (toolchain) => {
      for (const [type, parameters] of timings) {
        for (const weightType of weights) {
          const synapse = stdp({ type, ...amplitudes, ...parameters }, { type: weightType });
          const trial = { synapse, weight: 0.5, delay, pre, post, toolchain };
          const exact = learn({ ...trial, ...EXACT }).weight;
          expect(Math.abs(exact - 0.5)).toBeGreaterThan(0.005);
          expect(Math.abs(learn(trial).weight - exact)).toBeLessThan(0.002);
        }
      }
    },
  );
});

describe("a learner", () => {
  const synapse = stdp({ type: "SpikePairRule" }, additive);

  it("starts again after a reset", () => {
    const { learner, stored } = learn({ synapse, weight: 0.5, pre, post });
    expect(stored).not.toBe(8192);
    learner.reset();
    expect(learner.weight(0)).toBe(8192);
    expect(learner.preSpike(0, 0, 1, 500, new Float64Array(1))).toBe(0);
    expect(learner.weight(0)).toBe(8192);
  });

  it("leaves the delay out when backprop_delay is off", () => {
    const direct = learn({
      synapse: { ...synapse, backprop_delay: false },
      weight: 0.5,
      delay: 9,
      pre,
      post: arrivals,
    });
    expect(direct.delivered).toEqual(learn({ synapse, weight: 0.5, delay, pre, post }).delivered);
  });

  it("stops at 0 where the board's 16 bits would wrap", () => {
    const vogels = stdp({ type: "Vogels2011Rule", alpha: 5, A_plus: 1 }, additive);
    expect(learn({ synapse: vogels, weight: 0.1, pre: [100], post: [10] }).delivered).toEqual([0]);
  });
});

describe("a user's rule", () => {
  it("gives the bits of the built-in rule that it copies", () => {
    const timing = timingRule({
      parameters: { rise: 20, fall: 20 },
      pre: {
        traces: { a: 0 },
        update: ["a *= decay(since_pre, rise)", "a += 1"],
        apply: ["depress(b * decay(since_post, fall))"],
      },
      post: {
        traces: { b: 0 },
        update: ["b = 1 + b * decay(since_post, fall)"],
        apply: ["potentiate(a * decay(since_pre, rise))"],
      },
    });
    const weights = weightRule({
      parameters: { step: 0.01, w_max: 1 },
      potentiate: ["w += step * x", "if (w > w_max) w = w_max"],
      depress: ["w = w > step * x ? w - step * x : 0"],
    });
    const [own, builtIn] = [
      stdp({ type: timing }, { type: weights }),
      stdp({ type: "SpikePairRule" }, additive),
    ].map((synapse) => learn({ synapse, weight: 0.5, pre, post }).delivered);
    expect(own).toEqual(builtIn);
  });

  it.each([4, 7] as const)("replaces part of a built-in rule on toolchain %d", (toolchain) => {
    const type = weightRule({
      extends: "AdditiveWeightDependence",
      parameters: { mu: 0.4 },
      potentiate: ["w = w + A_plus * w ** mu * x"],
      depress: [],
    });
    const synapse = stdp({ type: "SpikePairRule" }, { type });
    const { weight } = learn({ synapse, weight: 0.5, pre: [10, 30], post: [15], toolchain, ...EXACT });
    expect(weight).toBeCloseTo(0.5 + 0.01 * 0.5 ** 0.4 * Math.exp(-6 / 20), 12);
  });

  it("can make release unreliable", () => {
    const synapse = {
      type: timingRule({ parameters: { p: null }, deliver: "uniform() < p ? w : 0" }),
      p: 0.25,
    };
    const { delivered } = learn({
      synapse,
      weight: 1,
      pre: Array.from({ length: 4000 }, (_, i) => i),
      post: [],
    });
    expect(Math.abs(delivered.filter((value) => value === 16384).length - 1000)).toBeLessThan(
      4 * Math.sqrt(750),
    );
  });
});
