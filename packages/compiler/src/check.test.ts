import { CELL_TYPES, cellModel } from "@vspin/cells";
import { describe, expect, test } from "vitest";
import { checkConstants } from "./check.ts";
import { planFor } from "./core.fixture.ts";
import { cellDemand } from "./demand.ts";
import type { KernelPlan } from "./types.ts";

const check = (cell: unknown, changes: Partial<KernelPlan> = {}) =>
  checkConstants(planFor(cell, changes), {}, "cells");
const codes = (...given: Parameters<typeof check>) => check(...given).map(({ code }) => code);

describe("checkConstants", () => {
  test.each(CELL_TYPES)("finds no loss in the defaults of %s", (cell) => {
    for (const toolchain of [4, 7] as const)
      expect(codes(cell, { toolchain })).not.toContain("constant_quantised");
  });

  test.each([
    [{ tau_m: 0 }, "cells: tau_m is 0. Give it a value above 0."],
    [{ tau_syn_I: -1 }, "tau_syn_I is -1"],
    [{ v_thresh: 1e6 }, "v_thresh is 1000000, outside the range -65536 to 65536"],
    [{ cm: 2 ** -13 }, "resistance (from tau_m, cm) is 163840, outside"],
  ])("refuses %o", (shared, message) => {
    expect(() => check("IF_curr_exp", { shared })).toThrow(message);
  });

  test("names the neuron, and checks first values and numbers in equations", () => {
    const plan = planFor("IF_cond_exp");
    delete plan.shared.cm;
    expect(() => checkConstants(plan, { cm: Float64Array.of(1, 0) }, "cells")).toThrow(
      "cm is 0 for neuron 1",
    );
    expect(() => checkConstants(plan, { isyn_exc: 70 }, "cells")).toThrow(
      "isyn_exc is 70, outside the range -64 to 64",
    );
    const cell = { membrane: { state: { v: 0 }, step: ["v *= 1e5"] } };
    expect(() => check(cell)).toThrow('a number in "v *= 1e5" is 100000');
    expect(check(cell, { arithmetic: "float32", injected: [] })).toEqual([]);
    expect(codes(cell, { arithmetic: "float32" })).toEqual(["current_ignored"]);
    expect(() => check("HodgkinHuxley", { timestepMs: 1 })).toThrow("dt is 1. Set the time step to 0.1 ms");
  });

  test("warns once of all that the format changes, with both values", () => {
    const warnings = check("IF_curr_exp", { shared: { i_offset: 1e-5, tau_m: 10_000 } });
    expect(warnings).toHaveLength(1);
    expect(warnings[0].message).toContain("i_offset is stored as 0, not 0.00001");
    expect(warnings[0].message).toContain("membrane_decay (from dt, tau_m) is stored as 1, not 0.99999");
    expect(check("IF_curr_exp", { arithmetic: "float32", shared: { i_offset: 1e-5 } })).toEqual([]);
  });

  test("warns of the time constants at which a real board's synapse overflows", () => {
    const taus = Array.from({ length: 126 }, (_, i) => i + 1);
    const plan = planFor("IF_curr_exp");
    const warned = taus.filter((tau_syn_E) =>
      checkConstants({ ...plan, shared: { ...plan.shared, tau_syn_E } }, {}, "cells").some(
        ({ code }) => code === "board_quirk",
      ),
    );
    expect(warned).toEqual([113, 117, 126]);
    expect(codes("IF_curr_exp", { toolchain: 4, shared: { tau_syn_E: 113 } })).toEqual([]);
  });

  test("warns where the core's division spoils a slow synapse", () => {
    expect(check("IF_curr_exp", { shared: { tau_syn_E: 500 } })[0].message).toMatch(
      /decay_exc .* is stored as 0.99981/,
    );
  });

  test("warns of the alpha synapse's lost factor", () => {
    expect([codes("IF_curr_alpha"), codes("IF_curr_alpha", { timestepMs: 1 })]).toEqual([
      [],
      ["board_quirk", "board_quirk"],
    ]);
  });
});

describe("cellDemand", () => {
  const demand = (cell: unknown) => cellDemand(cellModel(cell, "cell"), 7, "s16.15");

  test("gives the published sizes of the tables", () => {
    const cells = ["HodgkinHuxley", "TwoCompartment", "HodgkinHuxley_no_tables"];
    expect(cells.map((cell) => demand(cell).dtcmTableBytes)).toEqual([12_104, 15_216, 0]);
  });

  test("counts the operations of the equations, and names a cost only for unedited cells", () => {
    const cell = (step: string[]) => ({ membrane: { state: { v: 0 }, step } });
    const [bare, busy] = [demand(cell([])), demand(cell(["v = exp(v) * v ** 3 / v + uniform()"]))];
    const extra = Object.entries(busy.operations).map(([kind, count]) => [
      kind,
      count - bare.operations[kind],
    ]);
    expect(Object.fromEntries(extra.filter(([, count]) => count))).toEqual({
      add: 1,
      multiply: 3,
      divide: 1,
      exp: 1,
      random: 1,
    });
    expect(
      [busy, demand("IZK_cond_exp"), demand({ parameters: { cm: 2 } })].map(({ costName }) => costName),
    ).toEqual([undefined, "Izhikevich_cond", "IF_curr_exp"]);
  });
});
