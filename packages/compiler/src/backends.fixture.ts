import { ARITHMETICS } from "@vspin/base";
import { expect, test } from "vitest";
import { planFor, TestCore } from "./core.fixture.ts";
import { EXACT, learn, stdp } from "./plasticity/learner.fixture.ts";

export const pairs = (A_plus) =>
  stdp({ type: "SpikePairRule", A_plus, A_minus: 0.05 }, { type: "AdditiveWeightDependence" });
export const trains = { weight: 0.5, delay: 1, pre: [10, 40], post: [19] };

/** What every back end must do. */
export function testBackend(create): void {
  test.each(ARITHMETICS)("charges a membrane, and fires it, as its closed form says in %s", (arithmetic) => {
    const backend = create();
    // Two plans on one back end must not be given each other's code.
    for (const i_offset of [1, 2]) {
      const plan = planFor("IF_curr_exp", { arithmetic, timestepMs: 1, shared: { i_offset } });
      const core = new TestCore(plan, backend).start();
      const ticksToThreshold = Math.ceil(-20 * Math.log(1 - 15 / (20 * i_offset)));
      for (let tick = 1; tick < ticksToThreshold; tick++) {
        expect(core.tick()).toEqual([]);
        expect(core.get("v")).toBeCloseTo(-65 + 20 * i_offset * (1 - Math.exp(-tick / 20)), 1);
      }
      expect(core.tick()).toEqual([0]);
    }
  });

  test("takes in a ring-buffer entry once, and carries on when the memory has grown", () => {
    const plan = planFor("IF_curr_delta", { arithmetic: "float64", timestepMs: 1 });
    const core = new TestCore(plan, create()).start();
    core.memory.grow(1);
    core.deliver(0, 4);
    core.tick();
    const jump = core.get("v") + 65;
    expect(jump).toBeCloseTo(4 * 20 * (1 - Math.exp(-1 / 20)), 9);
    core.tick();
    expect(core.get("v") + 65).toBeCloseTo(jump * Math.exp(-1 / 20), 9);
  });

  test("learns a pair of spikes as the rule's closed form says, and forgets it on a reset", () => {
    const backend = create();
    for (const A_plus of [0.1, 0.2]) {
      const { weight, learner, unit } = learn({ backend, synapse: pairs(A_plus), ...trains, ...EXACT });
      expect(weight).toBeCloseTo(0.5 + A_plus * Math.exp(-10 / 20) - 0.05 * Math.exp(-20 / 20), 12);
      learner.reset();
      expect(learner.weight(0) * unit).toBe(0.5);
    }
  });
}
