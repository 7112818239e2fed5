import { ARITHMETICS, type Arithmetic } from "@vspin/base";
import { cellType, membrane, threshold } from "@vspin/cells";
import { describe, expect, test } from "vitest";
import { BACKENDS } from "./backends.ts";
import { planFor, TestCore } from "./core.fixture.ts";
import { compileKernel } from "./kernel.ts";
import type { KernelPlan } from "./types.ts";

function coreWith(own: object, changes: Partial<KernelPlan>, cell: object = {}): TestCore {
  return new TestCore(planFor({ membrane: own, threshold: { spike: 0 }, ...cell }, changes));
}

/** The pairs of stored argument and result of `expression`, which reads v. */
function results(expression: string, arithmetic: Arithmetic, values: number[], own: object = {}) {
  const definition = { state: { v: 0, y: 0 }, step: [`y = ${expression}`], ...own };
  const core = coreWith(definition, { arithmetic, capacity: values.length }).start({ v: values });
  core.tick();
  return values.map((_, i) => [core.get("v", i), core.get("y", i)]);
}

const spread = (low: number, high: number) =>
  Array.from({ length: 20_001 }, (_, i) => low + ((high - low) * i) / 20_000);
const worst = (errors: number[]) => Math.max(...errors.map(Math.abs));

describe("functions", () => {
  test.each([
    ["float32", 87, 6e-7, 2e-7],
    ["float64", 708, 1e-15, 1e-15],
  ] as const)("exp and log keep their error bounds in %s", (arithmetic, reach, expBound, logBound) => {
    const powers = [...spread(-reach, reach), ...spread(-1, 1)];
    expect(worst(results("exp(v)", arithmetic, powers).map(([x, y]) => y / Math.exp(x) - 1))).toBeLessThan(
      expBound,
    );
    const logs = results("log(v)", arithmetic, powers.filter((x) => x > -reach * 0.75).map(Math.exp));
    expect(worst(logs.map(([x, y]) => (y - Math.log(x)) / Math.max(1, Math.abs(y))))).toBeLessThan(logBound);
  });

  test.each(ARITHMETICS)("a sigmoid reaches its limits in %s", (arithmetic) => {
    const [[, low], [, high]] = results("1 / (1 + min(exp(v), 60000))", arithmetic, [1000, -1000]);
    expect([low < 2e-5 && low >= 0, high]).toEqual([true, 1]);
  });

  test("fixed-point exp, log and sqrt are close", () => {
    const step = 2 ** -15;
    const exps = results("exp(v)", "s16.15", spread(-12, 11));
    expect(worst(exps.map(([x, y]) => (y - Math.exp(x)) / (step + 2e-6 * Math.exp(x))))).toBeLessThan(1);
    for (const name of ["log", "sqrt"] as const) {
      const pairs = results(`${name}(v)`, "s16.15", spread(0.001, 5000));
      expect(worst(pairs.map(([x, y]) => y - Math[name](x)))).toBeLessThan(step);
    }
  });

  test.each(ARITHMETICS)("operators and tables mean what they say in %s", (arithmetic) => {
    const own = {
      tables: { t: [1, 3, 7], squares: { size: 9, entry: "i == 0 ? 0 : squares[i - 1] + 2 * i - 1" } },
    };
    const expected = {
      "-v ** 2": -2.25,
      "(-v) ** 3": -3.375,
      "(v + 0.5) ** -2": 0.25,
      "t(v) + 10 * t[v]": 35,
      "t(v - 9) + t(v + 9)": 8,
      "squares[v * 4]": 36,
      "floor(-v) + 10 * ceil(v)": 18,
      "(v > 1) * 4 + (v != 1.5) + !(v < 1 || v > 2 && 1)": 5,
    };
    for (const [expression, value] of Object.entries(expected)) {
      expect(results(expression, arithmetic, [1.5], own)[0][1], expression).toBe(value);
    }
  });

  test.each(ARITHMETICS)("draws have their distributions, each neuron its own, in %s", (arithmetic) => {
    const draws = (expression: string) => results(expression, arithmetic, spread(0, 1)).map(([, y]) => y);
    const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;
    const error = 4 / Math.sqrt(20_000);
    const [uniform, normal] = [draws("uniform()"), draws("normal()")];
    expect(Math.abs(mean(uniform) - 0.5)).toBeLessThan(error * 0.29);
    expect(Math.abs(mean(draws("uniform() * uniform()")) - 0.25)).toBeLessThan(error * 0.22);
    expect(Math.abs(mean(normal))).toBeLessThan(error);
    expect(Math.abs(mean(normal.map((x) => x * x)) - 1)).toBeLessThan(error * Math.SQRT2);
    expect(Math.abs(mean(normal.map((x) => Number(x > 2))) - 0.02275)).toBeLessThan(error * 0.15);
  });
});

describe("fixed point", () => {
  const step = 2 ** -15;

  test("products and quotients round down, or to nearest on request", () => {
    const raws = (expression: string, rounding: string) =>
      results(expression, "s16.15", [5 * step, -5 * step, 6 * step], { rounding }).map(([, y]) => y / step);
    expect([raws("v * 0.75", "floor"), raws("v * 0.75", "nearest")]).toEqual([
      [3, -4, 4],
      [4, -4, 5],
    ]);
    expect([raws("v / 3", "floor"), raws("v / 3", "nearest")]).toEqual([
      [1, -2, 2],
      [2, -2, 2],
    ]);
  });

  test("a weight with ten more fraction bits can be added to a voltage", () => {
    const synapse_shape = { on_input: ["v += weight"], value: 0 };
    const core = coreWith(
      { state: { v: -70 } },
      { ringShifts: [12, null] },
      { synapse_shape, input_type: "conductance" },
    ).start();
    core.deliver(0, 1.5);
    core.tick();
    expect(core.get("v")).toBe(-68.5);
  });

  test("a u0.32 gate approaches its goal from either side with 32 bits", () => {
    const own = {
      parameters: { goal: 0.4, kept: 0.9 },
      state: { v: 0, x: 0 },
      formats: { x: "u0.32", goal: "u0.32", kept: "u0.32" },
      step: ["v = x - goal", "x = goal + (x - goal) * kept"],
    };
    const core = coreWith(own, { capacity: 2 }).start({ x: [1, 0.1] });
    core.tick();
    expect(worst([core.get("x", 0) - 0.94, core.get("x", 1) - 0.13])).toBeLessThan(2 ** -30);
    expect(worst([core.get("v", 0) - 0.6, core.get("v", 1) + 0.3])).toBeLessThan(2 * step);
  });
});

describe("derivatives", () => {
  /** The error at t = 2 of a logistic equation that drives a second variable. */
  function error(method: string, substeps: number): number {
    const own = {
      state: { v: 0.1, w: 0 },
      functions: { "room(x)": "1 - x" },
      derivatives: ["dv/dt = growth", "growth = v * room(v)", "dw/dt = v"],
      method,
      substeps,
    };
    const core = coreWith(own, { arithmetic: "float64" }).start();
    for (let tick = 0; tick < 20; tick++) core.tick();
    const exact = { v: 1 / (1 + 9 * Math.exp(-2)), w: Math.log((9 + Math.exp(2)) / 10) };
    return Math.hypot(core.get("v") - exact.v, core.get("w") - exact.w);
  }

  test.each([
    ["euler", 1],
    ["exponential_euler", 1],
    ["midpoint", 2],
    ["rk4", 4],
  ])("%s is of order %i", (method, order) => {
    expect(Math.log2(error(method, 2) / error(method, 4))).toBeCloseTo(order, 1);
  });

  test.each([0.02, 0.5, 1e9])("exponential Euler is exact for a linear equation with tau = %d", (tau) => {
    const own = {
      parameters: { tau },
      state: { v: 1 },
      functions: { "pull(x)": "3 - x" },
      derivatives: ["gap = pull(v)", "dv/dt = gap / tau"],
      method: "exponential_euler",
    };
    const core = coreWith(own, { arithmetic: "float64" }).start();
    core.tick();
    expect(core.get("v")).toBeCloseTo(3 - 2 * Math.exp(-0.1 / tau), 12);
  });

  test("a conductance is held while its driving force follows each stage", () => {
    const own = { state: { v: -60 }, derivatives: ["dv/dt = current"], method: "rk4" };
    const synapse_shape = { state: { g: 1 }, on_input: ["g += weight"], value: "g" };
    const cell = { receptors: { ampa: { kind: "excitatory", synapse_shape, input_type: "conductance" } } };
    const core = coreWith(own, { arithmetic: "float64" }, cell).start();
    core.tick();
    expect(core.get("v")).toBeCloseTo(-60 * Math.exp(-0.1), 4);
  });
});

test("first values follow those that are given", () => {
  const core = coreWith({ parameters: { b: 0.25 }, state: { v: -70, u: "b * v" } }, { capacity: 2 });
  core.start({ v: [-60, -80] });
  expect([core.get("u", 0), core.get("u", 1)]).toEqual([-15, -20]);
});

test("a decaying float becomes 0, and never denormal", () => {
  const core = new TestCore(
    planFor("IF_curr_exp", { arithmetic: "float32", shared: { tau_syn_E: 0.5 } }),
  ).start();
  core.deliver(0, 1);
  const values = Array.from({ length: 600 }, () => core.tick() && core.get("isyn_exc"));
  expect([values.some((value) => value > 0 && value < 2 ** -126), values.at(-1)]).toEqual([false, 0]);
});

test.each(ARITHMETICS)("a user's copy of IF_curr_exp compiles to the very same code in %s", (arithmetic) => {
  const copy = cellType({
    membrane: membrane({
      parameters: { tau_m: 20, cm: 1, v_rest: -65, v_reset: -65, tau_refrac: 0.1, i_offset: 0 },
      constants: { r: "tau_m / cm", keep: "exp(-dt / tau_m)" },
      state: { v: -65 },
      refractory: "tau_refrac",
      step: ["target = (current + i_offset) * r + v_rest", "v = target - keep * (target - v)"],
      onSpike: ["v = v_reset"],
    }),
    threshold: threshold({ parameters: { v_thresh: -50 }, spike: "v >= v_thresh" }),
  });
  const [own, builtIn] = [copy, "IF_curr_exp"].map((cell) =>
    compileKernel(planFor(cell, { arithmetic, capacity: 256 })),
  );
  expect(own).toEqual(builtIn);
});

describe("an observer", () => {
  function observe(step: string[], arithmetic: Arithmetic) {
    const [assigned, overflowed]: unknown[][][] = [[], []];
    const cell = {
      membrane: { state: { v: 300 }, step, on_spike: ["v = -1"] },
      threshold: { spike: "v < 0" },
    };
    const observer = {
      assigned: (...seen: unknown[]) => assigned.push(seen),
      overflowed: (...seen: unknown[]) => overflowed.push(seen),
    };
    new TestCore(planFor(cell, { arithmetic }), BACKENDS.interpreter({ observer })).start().tick();
    return { assigned, overflowed };
  }

  test("sees every value that is assigned, but none behind a false condition", () => {
    const { assigned } = observe(["limit = 7", "half = v / 2", "if (v < 0) v = 5"], "s16.15");
    expect(assigned).toContainEqual([0, "half", 150, "half = v / 2"]);
    expect(assigned).toContainEqual([0, "limit", 7, "limit = 7"]);
    expect(assigned.filter(([, name]) => name === "v")).toEqual([]);
  });

  test("is told of the part that overflows, but not of a branch that is not taken", () => {
    const steps = ["x = v > 0 ? 1 : v * v", "v = 1 + v * v"];
    expect(observe(steps, "s16.15").overflowed).toEqual([[0, "v * v", "v = 1 + v * v", 90_000]]);
    expect(observe(steps, "float32").overflowed).toEqual([]);
    expect(observe(["v = 2 * v ** 16"], "float32").overflowed.map(([, part]) => part)).toEqual(["v ** 16"]);
  });

  test.each(["HodgkinHuxley", "TwoCompartment_no_tables", "Izhikevich_cond"])(
    "finds nothing amiss in %s",
    (cell) => {
      const overflowed: string[] = [];
      const observer = { assigned() {}, overflowed: (_: number, part: string) => overflowed.push(part) };
      const core = new TestCore(
        planFor(cell, { shared: { i_offset: 5 } }),
        BACKENDS.interpreter({ observer }),
      ).start();
      const spikes = Array.from({ length: 400 }, () => core.tick()).flat();
      expect([spikes.length > 0, overflowed]).toEqual([true, []]);
    },
  );
});
