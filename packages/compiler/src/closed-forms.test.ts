import { describe, expect, test } from "vitest";
import { planFor, TestCore } from "./core.fixture.ts";
import type { KernelPlan } from "./types.ts";

// Cells for which no board recording is known, in float64, against mathematics or a direct transcription.

const DT = 0.1;

function exactCore(cell: string, shared: Record<string, number> = {}, changes: Partial<KernelPlan> = {}) {
  return new TestCore(
    planFor(cell, { arithmetic: "float64", exactWeights: true, shared, ...changes }),
  ).start();
}

function trace(core: TestCore, name: string, ticks: number, before?: (tick: number) => void): number[] {
  return Array.from({ length: ticks }, (_, tick) => {
    before?.(tick);
    core.tick();
    return core.get(`sample.${name}`);
  });
}

function expectCurve(values: number[], curve: (ms: number) => number, tolerance: number): void {
  expect(Math.max(...values.map((value, tick) => Math.abs(value - curve(tick * DT))))).toBeLessThan(
    tolerance,
  );
}

function spikeTicks(core: TestCore, ticks: number): number[] {
  return Array.from({ length: ticks }, (_, tick) => tick).filter(() => core.tick().length > 0);
}

/** The mean over one step of e^(-t / tau). */
const stepMean = (tau: number) => (ms: number) =>
  (tau / DT) * (Math.exp(-ms / tau) - Math.exp(-(ms + DT) / tau));

describe("synapses", () => {
  test("an alpha synapse gives w t / tau^2 e^(-t / tau)", () => {
    const core = exactCore("IF_curr_alpha", { tau_syn_I: 2 });
    core.deliver(1, 0.3);
    expectCurve(trace(core, "gsyn_inh", 300), (t) => ((0.3 * t) / 4) * Math.exp(-t / 2), 1e-13);
    expect(core.get("v")).toBeLessThan(-65.05);
  });

  test.each(["IF_curr_delta", "IF_curr_delta_ca2_adaptive"])(
    "%s delivers its weight as a charge in one step",
    (cell) => {
      const core = exactCore(cell, { cm: 0.5 });
      core.deliver(0, 2);
      const jump = (2 / 0.5) * stepMean(20)(0);
      expectCurve(
        trace(core, "v", 300),
        (t) => (t === 0 ? -65 : -65 + jump * Math.exp(-(t - DT) / 20)),
        1e-11,
      );
    },
  );

  test("the receptors of a dual exponential cell add their postsynaptic potentials", () => {
    const core = exactCore("IF_curr_dual_exp", { tau_syn_E: 2, tau_syn_E2: 40, tau_syn_I: 7 });
    for (const [receptor, weight] of [1, 0.25, 0.5].entries()) core.deliver(receptor, weight);
    const potential = (w: number, tau: number, t: number) =>
      ((w * 20 * tau) / (20 - tau)) * (Math.exp(-t / 20) - Math.exp(-t / tau));
    const sum = (t: number) => -65 + potential(1, 2, t) + potential(0.25, 40, t) - potential(0.5, 7, t);
    // Holding each current at its mean over a step is of second order: dt^2 / (12 tau tau_m) of the response.
    expectCurve(trace(core, "v", 1000), sum, 1e-4);
  });

  test.each([
    ["IF_cond_exp", [0.01, 0.03], (-65 * 0.05 - 70 * 0.03) / 0.09],
    // The lower root of 0.04 v^2 + 4.8 v + 140 - 0.1 v - 0.4 (v + 70), and of the same with 0.1 split in two.
    ["Izhikevich_cond", [0.1, 0.4], (-4.3 - Math.sqrt(4.3 ** 2 - 0.16 * 112)) / 0.08],
    ["Izhikevich_cond_dual", [0.07, 0.03, 0.4], (-4.3 - Math.sqrt(4.3 ** 2 - 0.16 * 112)) / 0.08],
  ])("steady conductances hold %s at their equilibrium", (cell, conductances, equilibrium) => {
    const core = exactCore(cell);
    trace(core, "v", 20_000, () => {
      for (const [receptor, g] of conductances.entries()) core.deliver(receptor, (g * DT) / 5);
    });
    expect(core.get("v")).toBeCloseTo(equilibrium, 8);
  });

  test.each([2, 10])("the motion detector's gain is what is left of the first input after %i ms", (lag) => {
    const core = exactCore("IF_curr_exp_sEMD", { scaling_factor: 3, tau_syn_E2: 4 });
    const v = trace(core, "v", 1000, (tick) => {
      if (tick === 0) core.deliver(0, 1);
      if (tick === lag / DT) core.deliver(1, 0.5);
    });
    const size = 3 * 0.5 * stepMean(5)(lag);
    const response = (t: number) => (t < 0 ? 0 : size * 5 * (Math.exp(-t / 20) - Math.exp(-t / 4)));
    // The gain is cut off once the second input falls below 0.001, which is after 24 ms.
    expectCurve(v.slice(0, (lag + 24) / DT), (t) => -65 + response(t - lag), 1e-4);
    expect(core.get("multiplicator")).toBe(0);
  });

  test("the motion detector is silent in the other direction", () => {
    const core = exactCore("IF_curr_exp_sEMD");
    expectCurve(
      trace(core, "v", 300, (tick) => tick % 50 === 0 && tick < 100 && core.deliver(1 - tick / 50, 1)),
      () => -65,
      1e-12,
    );
  });
});

test("after a spike, the calcium current subtracts a difference of exponentials", () => {
  const core = exactCore("IF_curr_exp_ca2_adaptive", { i_alpha: 0.4, tau_refrac: 0 }).start({ v: [0] });
  expect(core.tick()).toEqual([0]);
  // The current decays before it is used, so each step has the value of its end: half a step later than the mean.
  const size = 0.4 * Math.exp(-DT / 2 / 50) * ((20 * 50) / 30);
  expectCurve(trace(core, "v", 2000), (t) => -65 - size * (Math.exp(-t / 50) - Math.exp(-t / 20)), 1e-4);
});

test("a refractory time of 1.1 ms holds for 11 steps", () => {
  const [first, second] = spikeTicks(exactCore("IF_curr_exp", { i_offset: 1, tau_refrac: 1.1 }), 600);
  const rise = Math.ceil((20 * Math.log(4)) / DT);
  expect([first + 1, second - first]).toEqual([rise, rise + 11]);
});

test.each(["float64", "s16.15"] as const)(
  "the stochastic threshold, mended, fires at its hazard in %s",
  (arithmetic) => {
    for (const v of [-51, -50, -48, -45]) {
      const shared = { v_rest: v, v_reset: v, tau_th: 2 };
      const core = new TestCore(
        planFor("IF_cond_exp_stoc", { arithmetic, timestepMs: 1, capacity: 256, shared, keepsQuirks: false }),
      );
      core.start({ v: new Float64Array(256).fill(v) });
      let spikes = 0;
      for (let tick = 0; tick < 400; tick++) spikes += core.tick().length;
      const chance = v >= -47.5 ? 0.8 : 0.8 * (1 - Math.exp(-Math.exp((v + 50) / 0.5) / 20));
      const expected = 256 * 400 * chance;
      expect(Math.abs(spikes - expected)).toBeLessThan(4 * Math.sqrt(expected * (1 - chance)));
    }
  },
);

describe("without tables", () => {
  /** The spike ticks of Ward and Rhodes's scheme, written out directly. Densities are in uA/cm2. */
  function direct(soma: number, dendrite: number | undefined, ticks: number): number[] {
    const ramp = (x: number) => (x === 0 ? 10 : -x / Math.expm1(-x / 10));
    const rates = (v: number) => [
      [0.1 * ramp(v + 40), 4 * Math.exp(-(v + 65) / 18)],
      [0.07 * Math.exp(-(v + 65) / 20), 1 / (1 + Math.exp(-(v + 35) / 10))],
      [0.01 * ramp(v + 55), 0.125 * Math.exp(-(v + 65) / 80)],
    ];
    const coupling = dendrite === undefined ? 0 : 0.1;
    let [v, vd, age, size, rise, fall] = [-65, -65, 9999, 0, 0, 0];
    let gates = rates(v).map(([alpha, beta]) => alpha / (alpha + beta));
    return Array.from({ length: ticks }, (_, tick) => tick).filter(() => {
      [rise, fall] = [
        rise * Math.exp((DT / 3) * (1 - 2 * rise)),
        fall * Math.exp((DT / 0.4) * (1 - 2 * fall)),
      ];
      if (++age >= 2000 && vd > -36)
        [age, size, rise, fall] = [0, 300 * Math.exp(-(vd + 36) / 11.7), 0.001, 0];
      if (age === 210) fall = 0.001;
      vd += (-70 - vd + (dendrite ?? 0) + (age < 777 ? size * (rise - fall) : 0)) / 11;
      const [na, k, old] = [120 * gates[0] ** 3 * gates[1], 36 * gates[2] ** 4, v];
      v +=
        (na * (50 - v) + k * (-77 - v) + 0.3 * (-54.3 - v) + soma + coupling * (vd - v)) /
        (10.3 + na + k + coupling);
      gates = rates(v).map(([a, b], i) => a / (a + b) + (gates[i] - a / (a + b)) * Math.exp(-DT * (a + b)));
      return v > -20 && old <= -20;
    });
  }

  test.each([
    ["HodgkinHuxley_no_tables", { i_offset: 1 }, direct(10, undefined, 5000)],
    ["TwoCompartment_no_tables", { i_offset_dendrite: 3.5 }, direct(0, 35, 5000)],
  ])("%s fires as a direct transcription does", (cell, shared, wanted) => {
    expect(wanted.length).toBeGreaterThan(3);
    expect(spikeTicks(exactCore(cell, shared), 5000)).toEqual(wanted);
    for (const arithmetic of ["float32", "s16.15"] as const) {
      const spikes = spikeTicks(exactCore(cell, shared, { arithmetic, exactWeights: false }), 5000);
      expect(spikes).toHaveLength(wanted.length);
      // A slow gate moves about 0.02 in a step, which s16.15's exponential gives to about one part in 1,000.
      const drift = arithmetic === "s16.15" ? 0.001 : 0;
      for (const [i, tick] of spikes.entries())
        expect(Math.abs(tick - wanted[i])).toBeLessThanOrEqual(1 + drift * tick);
    }
  });
});
