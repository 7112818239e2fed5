import { ARITHMETICS } from "@vspin/base";
import { CELL_TYPES } from "@vspin/cells";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BACKENDS, type Backend } from "./backends.ts";
import { planFor, TestCore } from "./core.fixture.ts";
import type { KernelPlan } from "./types.ts";

const EDGES = [
  0,
  1,
  -1,
  2 ** 15,
  -(2 ** 15),
  2 ** 15 - 1,
  2 ** 16,
  2 ** 16 - 1,
  2 ** 31 - 1,
  -(2 ** 31),
  2 ** 30,
];

/** Integers of every magnitude. */
const word = fc.oneof(
  fc.constantFrom(...EDGES),
  fc.tuple(fc.noBias(fc.integer()), fc.noBias(fc.nat(31))).map(([bits, shift]) => bits >> shift),
);

/** Runs both kernels from the same memory, disturbing it alike before every tick. */
function expectSameBits(
  backend: Backend,
  plan: KernelPlan,
  ticks: number,
  disturb: (core: TestCore, tick: number) => void,
): number {
  const cores = [new TestCore(plan, backend), new TestCore(plan, BACKENDS.interpreter())];
  const varied = Object.entries(plan.model.parameters).filter(([name]) => !(name in plan.shared));
  const lists = varied.map(([name, value]) => [
    name,
    Float64Array.from({ length: plan.capacity }, (_, i) => value * (1 - i / 1024)),
  ]);
  for (const core of cores) core.start({}, Object.fromEntries(lists));
  const names = [...cores[0].layout.columns.keys()];
  let spikes = 0;
  for (let tick = 0; tick < ticks; tick++) {
    for (const core of cores) disturb(core, tick);
    const [got, wanted] = cores.map((core) => core.tick());
    if (String(got) !== String(wanted)) expect(got).toEqual(wanted);
    spikes += got.length;
    for (const name of names) {
      for (let i = 0; i < plan.capacity; i++) {
        const [a, b] = cores.map((core) => core.raw(name, i));
        if (!Object.is(a, b)) expect(a, `${name}[${i}] in tick ${tick}`).toBe(b);
      }
    }
  }
  const slot = new Uint8Array(
    cores[0].view.buffer,
    cores[0].slot,
    8 * plan.ringStride * plan.ringShifts.length,
  );
  expect(slot.every((byte) => byte === 0)).toBe(true);
  return spikes;
}

const words = fc.sample(word, { seed: 1, numRuns: 20_011 });
const pick = (...path: number[]) => words[path.reduce((at, step) => (at * 131 + step + 1) % words.length, 7)];

/** Holds a back end's kernels to the interpreter, on a share of the cases. */
export function testSameBits(create: () => Backend, share = 1): void {
  const scaled = (count: number) => Math.ceil(share * count);
  const someOf = <Item>(items: readonly Item[]) =>
    items.filter((_, index) => scaled(index) < scaled(index + 1));

  describe.each(ARITHMETICS)("in %s, the kernel gives the interpreter's bits", (arithmetic) => {
    test.each(someOf(CELL_TYPES))("for %s", (cell) => {
      for (const toolchain of [7, 4] as const) {
        const plan = planFor(cell, {
          arithmetic,
          toolchain,
          capacity: 7,
          ringStride: 16,
          shared: { i_offset: 6 },
        });
        plan.ringShifts = plan.ringShifts.map((_, receptor) => (toolchain === 7 ? 2 : 10) + receptor);
        if (toolchain === 7) plan.shared = { i_offset: 6 };
        const spikes = expectSameBits(create(), plan, 200, (core, tick) => {
          for (let i = 0; i < 7; i++) {
            for (const receptor of plan.ringShifts.keys()) {
              if ((tick + i + receptor) % 5 === 0)
                core.enter(receptor, i, pick(tick, i, receptor) & (tick < 100 ? 255 : 65535));
            }
            // The second half leaves what is physical.
            if (tick < 100 || (tick + i) % 3 !== 0) continue;
            const { stateNames } = plan.model;
            const value = pick(tick, i, 9);
            core.setRaw(
              stateNames[pick(tick, i) & 7] ?? "v",
              i,
              arithmetic === "s16.15" ? value : value / 2 ** 15,
            );
          }
        });
        expect(spikes).toBeGreaterThan(0);
      }
    });

    test.each(someOf([70, 3, 9, 255, 300]))("for %i neurons, none firing beyond the count", (capacity) => {
      const exactWeights = arithmetic === "float64" && capacity % 2 === 1;
      const plan = planFor("Izhikevich_cond", {
        arithmetic,
        capacity,
        exactWeights,
        shared: { i_offset: 40 },
      });
      const spikes = expectSameBits(create(), plan, 40, (core, tick) => {
        for (let k = 0; k < 9; k++)
          core.enter(k % 2, (tick * 37 + k * 59) % capacity, pick(tick, k) & 0xffff);
      });
      expect(spikes).toBeGreaterThanOrEqual(capacity);
    });

    test("for random equations in every format, at any values", () => {
      const leaves = fc.constantFrom(
        ..."v x g n w k f p 1 2 -1 0.5 0.04 -3.7 1000 uniform() normal()".split(" "),
      );
      const { expression } = fc.letrec<{ expression: string }>((tie) => {
        const sub = tie("expression");
        const operator = fc.constantFrom(..."* * * * * + - - / < >= == && ||".split(" "));
        return {
          expression: fc.oneof(
            { maxDepth: 3 },
            leaves,
            { weight: 5, arbitrary: fc.tuple(sub, operator, sub).map((parts) => `(${parts.join(" ")})`) },
            fc
              .tuple(fc.constantFrom(..."exp log sqrt abs floor ceil - ! t u".split(" ")), sub)
              .map(([f, a]) => `${f}(${a})`),
            fc.tuple(fc.constantFrom("min", "max"), sub, sub).map(([f, a, b]) => `${f}(${a}, ${b})`),
            fc.tuple(sub, sub, sub).map(([a, b, c]) => `(${a} ? t[${b}] : ${c})`),
          ),
        };
      });
      const bound = word.map((raw) => raw / 2 ** 15);
      const range = fc.tuple(bound, bound).map((ends) => ends.sort((a, b) => a - b));
      const cases = fc.record({
        steps: fc.array(expression, { minLength: 8, maxLength: 8 }),
        rounding: fc.constantFrom("floor", "nearest"),
        typical: fc.record({ v: range, x: range }),
        k: bound,
        f: word.map((raw) => (raw >>> 0) / 2 ** 32),
        shift: fc.nat(17),
      });
      const targets = ["v", "x", "g", "n"];
      const property = fc.property(cases, ({ steps, rounding, typical, k, f, shift }) => {
        const membrane = {
          parameters: { k, f, p: 0.3 },
          state: { v: 0, x: 0, g: 0, n: 0, ...Object.fromEntries(steps.map((_, i) => [`r${i}`, 0])) },
          formats: { g: "u0.32", f: "u0.32", u: "u0.32", n: "integer", r0: "u0.32", r1: "integer" },
          tables: { t: [3, -2, 40000, 0.5], u: [0.9, 0.1, 1, 0] },
          typical,
          step: ["w = isyn_exc", ...steps.map((step, i) => `r${i} = ${step}`)],
        };
        const threshold = { spike: "v > x", on_spike: ["n += uniform() < 0.5"] };
        const plan = planFor(
          { membrane, threshold, rounding, input_type: "conductance" },
          { arithmetic, capacity: 4, ringStride: 16 },
        );
        plan.ringShifts = [shift, null];
        delete plan.shared.p;
        expectSameBits(create(), plan, 40, (core, tick) => {
          for (let i = 0; i < 4; i++) {
            const values = targets.map((_, j) => pick(tick, i, j) / 2 ** 15);
            // Every other tick stays within the typical ranges, mostly at their ends.
            if (tick % 2)
              values.splice(
                0,
                2,
                ...[typical.v, typical.x].map(([low, high]) =>
                  Math.max(low, Math.min(high - 2 ** -15, pick(tick, i, low & 7))),
                ),
              );
            for (const [j, name] of targets.entries())
              core.setRaw(name, i, arithmetic === "s16.15" ? values[j] * 2 ** 15 : values[j]);
            core.enter(0, i, tick < 20 ? tick % 3 : pick(tick, i) & 0xffff);
          }
        });
      });
      fc.assert(property, { seed: 5, numRuns: scaled(arithmetic === "s16.15" ? 120 : 25) });
    });
  });

  test("products that are shortened by typical ranges keep their bits, inside, at and beyond the ends", () => {
    const range = fc.tuple(word, word).map((ends) => ends.sort((a, b) => a - b));
    const cases = fc.record({
      v: range,
      x: range,
      k: word,
      f: word,
      e: word,
      rounding: fc.constantFrom("floor", "nearest"),
    });
    const products = [
      "v * x",
      "v * k",
      "x * f",
      "v * k / 2",
      "x * v / 2",
      "x * (0 - v)",
      "x * (e - v)",
      "(v + k) * (x * k)",
      "v / 8 * x",
      "min(v, k) * x",
    ];
    const property = fc.property(cases, ({ v, x, k, f, e, rounding }) => {
      const membrane = {
        parameters: { k: k / 2 ** 15, f: (f >>> 0) / 2 ** 32, e: e >> 15 },
        formats: { f: "u0.32" },
        state: { v: 0, x: 0, ...Object.fromEntries(products.map((_, i) => [`r${i}`, 0])) },
        typical: Object.fromEntries(
          Object.entries({ v, x }).map(([name, [low, high]]) => [
            name,
            [low / 2 ** 15, (high + 1) / 2 ** 15],
          ]),
        ),
        step: products.map((product, i) => `r${i} = ${product}`),
      };
      const plan = planFor(
        { membrane, threshold: { spike: 0 }, rounding },
        { capacity: 4, ringStride: 16, recorded: [] },
      );
      expectSameBits(create(), plan, 30, (core, tick) => {
        for (const [name, [low, high]] of Object.entries({ v, x })) {
          for (let i = 0; i < 4; i++) {
            const draw = pick(tick, i, name.charCodeAt(0));
            const inside = [low, high, low + (Math.abs(draw) % (high - low + 1))][
              (tick * 4 + i * name.charCodeAt(0) + (draw & 7)) % 3
            ];
            core.setRaw(name, i, tick < 24 || i !== tick % 4 ? inside : [low - 1, high + 1, draw][tick % 3]);
          }
        }
      });
    });
    fc.assert(property, { seed: 7, numRuns: scaled(80) });
  });
}
