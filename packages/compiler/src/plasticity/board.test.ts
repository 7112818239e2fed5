import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { learn, stdp } from "./learner.fixture.ts";

type Table = (ticks: number) => number;
interface Change {
  potentiates: boolean;
  x: number;
}

const TAUS = { tau_plus: 16.7, tau_minus: 33.7 };
const int16 = (value: number) => (value << 16) >> 16;
const fade = (trace: number, factor: number) => (trace * factor) >> 11;
const mul = (a: number, b: number) => Number((BigInt(a) * BigInt(b)) >> 15n);

/** The pair rule in the board's integers, written out plainly: what each pre spike does, in order. */
function pairChanges(
  pre: number[],
  post: number[],
  delay: number,
  plus: Table,
  minus: Table,
  coincidence: boolean,
) {
  const traces: number[] = [];
  post.forEach((q, i) => {
    traces.push(int16(fade(traces[i - 1] ?? 0, minus(q - (post[i - 1] ?? 0))) + 2048));
  });
  let [last, trace] = [0, 0];
  return pre.map((tick) => {
    const history = post.filter((q) => q <= tick).slice(-15);
    const arrived = history.filter((q) => q <= Math.max(tick - delay, 0));
    const changes: Change[] = arrived
      .filter((q) => q > Math.max(last - delay, 0))
      .map((q) => ({ potentiates: true, x: fade(trace, plus(q + delay - last)) }));
    const latest = arrived.at(-1);
    if (latest !== undefined && (coincidence || tick > latest + delay)) {
      changes.push({
        potentiates: false,
        x: fade(traces[post.indexOf(latest)], minus(tick - latest - delay)),
      });
    }
    [last, trace] = [tick, int16(fade(trace, plus(tick - last)) + 2048)];
    return changes;
  });
}

const table7 = (tau: number) => (i: number) => (i < 0 ? 0 : Math.floor(2048 * Math.exp(-i / tau)));
const table4 = (tau: number) => (i: number) => (i < 0 || i > 255 ? 0 : Math.round(2048 * Math.exp(-i / tau)));
const train = (longest: number) =>
  fc.uniqueArray(fc.nat(longest), { maxLength: 70, size: "max" }).map((ticks) => ticks.sort((a, b) => a - b));
const trials = fc.constantFrom(80, 1500).chain((longest) =>
  fc.record({
    pre: train(longest),
    post: train(longest),
    delay: fc.integer({ min: 1, max: 40 }),
    ringShift: fc.integer({ min: 2, max: 6 }),
    longestLagTicks: fc.constantFrom(0, 15, 100),
  }),
);
const RUNS = { numRuns: 60, seed: 5 };
const rule = (type: string, gain = 1, A = 0.03) =>
  stdp(
    { type: "SpikePairRule", ...TAUS, A_plus: A, A_minus: 2 * A },
    { type, w_min: 0.25 / gain, w_max: 2 / gain },
  );

describe("the pair rule gives the bits of the board's integers", () => {
  it.each([1, 1024])("with additive weights and a gain of %d", (weightGain) => {
    const [up, down] = [0.03, 0.06].map((A) => Math.round(A * 32768));
    const check = fc.property(trials, (trial) => {
      const { pre, post, delay, ringShift } = trial;
      let stored = 32768 >> ringShift;
      const expected = pairChanges(pre, post, delay, table7(16.7), table7(33.7), true).map((changes) => {
        let w = stored << ringShift;
        for (const { potentiates, x } of changes) {
          w = potentiates ? Math.min(w + mul(up, x << 4), 65536) : Math.max(w - mul(down, x << 4), 8192);
        }
        stored = Math.min(Math.max(w >> ringShift, 0), 65535);
        return stored;
      });
      const synapse = rule("AdditiveWeightDependence", weightGain, 0.03 / weightGain);
      expect(learn({ ...trial, synapse, weightGain, weight: 1 / weightGain }).delivered).toEqual(expected);
    });
    fc.assert(check, RUNS);
  });

  it.each([1, 1024])("with multiplicative weights and a gain of %d", (weightGain) => {
    const [up, down] = [0.03, 0.06].map((A) => Math.round(A * 32768));
    const check = fc.property(trials, (trial) => {
      const { pre, post, delay, ringShift } = trial;
      let stored = 32768 >> ringShift;
      const expected = pairChanges(pre, post, delay, table7(16.7), table7(33.7), true).map((changes) => {
        let w = stored << ringShift;
        for (const { potentiates, x } of changes) {
          w += potentiates ? mul(mul(65536 - w, up), x << 4) : -mul(mul(w - 8192, down), x << 4);
        }
        stored = Math.min(Math.max(w >> ringShift, 0), 65535);
        return stored;
      });
      const synapse = rule("MultiplicativeWeightDependence", weightGain);
      expect(learn({ ...trial, synapse, weightGain, weight: 1 / weightGain }).delivered).toEqual(expected);
    });
    fc.assert(check, RUNS);
  });

  it("on toolchain 4, which sums the changes on the 16-bit weight and clamps once", () => {
    const check = fc.property(trials, (trial) => {
      const { pre, post, delay, ringShift } = trial;
      const one = 32768 >> ringShift;
      const [up, down] = [0.03, 0.06].map((A) => Math.round(A * 2 * one));
      let stored = one;
      const expected = pairChanges(pre, post, delay, table4(16.7), table4(33.7), false).map((changes) => {
        const sum = (kind: boolean) =>
          changes.reduce((all, { potentiates, x }) => all + (potentiates === kind ? x : 0), 0);
        stored = Math.min(Math.max(stored + fade(sum(true), up) - fade(sum(false), down), one / 4), 2 * one);
        return stored;
      });
      const synapse = rule("AdditiveWeightDependence");
      expect(learn({ ...trial, synapse, toolchain: 4, weight: 1 }).delivered).toEqual(expected);
    });
    fc.assert(check, RUNS);
  });
});

describe("the board's limits", () => {
  const synapse = rule("AdditiveWeightDependence");
  const ticks = (count: number) => Array.from({ length: count }, (_, i) => 11 + i);

  it("remember 15 post spikes, and say when more were needed", () => {
    const [enough, over] = [15, 16].map((count) =>
      learn({ synapse, weight: 1, pre: [10, 900], post: ticks(count) }),
    );
    expect([enough.worked, enough.learner.losses().forgotten]).toEqual([15, 0]);
    expect([over.worked, over.learner.losses().forgotten]).toEqual([15, 1]);
  });

  it("wrap a trace at 16, and say so", () => {
    const wrapped = (count: number) =>
      learn({ synapse, weight: 1, pre: [900], post: ticks(count) }).learner.losses().wrapped;
    expect([wrapped(15), wrapped(25)]).toEqual([0, 1]);
  });

  it("use one table entry for four ticks of the triplet rule's slow traces", () => {
    const timing = { type: "PfisterSpikeTriplet", ...TAUS, tau_x: 101, tau_y: 114, A_plus: 0, A_minus: 0 };
    const triplet = stdp(timing, { type: "WeightDependenceAdditiveTriplet", A3_plus: 0.5, A3_minus: 0 });
    const after = (gap: number) =>
      learn({ synapse: triplet, weight: 0, pre: [95, 900], post: [100 - gap, 100] }).stored;
    expect(after(43)).toBe(after(40));
    expect(after(44)).toBeLessThan(after(43));
  });
});
