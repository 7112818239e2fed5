import { describe, expect, test } from "vitest";
import { pairs, testBackend, trains } from "./backends.fixture.ts";
import { BACKENDS } from "./backends.ts";
import { planFor, TestCore } from "./core.fixture.ts";
import { learn } from "./plasticity/learner.fixture.ts";

// The native one needs a C compiler, so `test/system/native.test.ts` runs the same tests on it.
const { native: _, ...withNodeAlone } = BACKENDS;
describe.each(Object.entries(withNodeAlone))("the %s back end", (_, create) => testBackend(create));

test("WebAssembly back ends that share a cache compile a cell, and a rule, once", () => {
  const cache = new Map();
  const modules = [1, 50].map((neurons) => {
    const backend = BACKENDS.wasm({ cache });
    new TestCore(planFor("IF_curr_exp"), backend);
    learn({ backend, synapse: pairs(0.1), ...trains, neurons });
    return [...cache.values()];
  });
  expect(modules[1].map((module, index) => module === modules[0][index])).toEqual([true, true]);
});
