import { beforeAll, expect, it } from "vitest";
import { compareLoads, faultsOf } from "../costs/compare.ts";
import { HELD_OUT } from "../costs/held-out.ts";
import { toolchainPython } from "../pynn/toolchain.ts";

beforeAll(() => void toolchainPython(), 600_000);

// `npm run costs:check` runs all of them, with the two that docs/costs.md lists as too far off.
it("gives the real toolchain's cores, and the loads and overruns of its binaries", async () => {
  const chosen = HELD_OUT.filter(({ name }) => ["delayed", "fine"].includes(name));
  const comparisons = await compareLoads(chosen.map((network) => network()));
  expect(comparisons.map(faultsOf)).toEqual([[], []]);
  expect(comparisons[1].overruns.atHalf).toBeGreaterThan(0);
});
