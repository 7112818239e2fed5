import { join } from "node:path";
import { expect, test } from "vitest";
import { checkBatch } from "../differential/check.ts";
import { LARGEST_T, welch } from "../differential/welch.ts";
import { startPynn } from "../pynn/toolchain.ts";
import { scratchFolder } from "../scratch.ts";
import { ROOT } from "../vspin.ts";

const scratch = scratchFolder();
/** The first run may have to install the toolchain. */
const options = { timeout: 1_800_000 };

// The last digit of a seed chooses the step. `npm run differential` runs hundreds from a fresh seed.
test.for([
  [1, 0, [0, 1, 2, 3, 4, 5]],
  [0.1, 1, [0, 1, 2]],
])("random networks at a step of %d ms are the same on both engines", options, async ([, seed, numbers]) => {
  const { equal, text } = await checkBatch(seed, numbers, scratch.folder, ["--machine", "spinn3"]);
  expect(equal, text).toBeDefined();
  expect(Math.min(...Object.values(equal))).toBeGreaterThan(50);
});

test(
  "the stochastic cells fire as often as in the binaries, and a chance 10% too high is noticed",
  options,
  async () => {
    const counts = async (engine: string, factor: number) => {
      const script = join(ROOT, "test", "differential", "stochastic_cells.py");
      const args = ["--engine", engine, "--seed", "1", script, String(factor)];
      const { status, stdout, stderr } = await startPynn(args, scratch.folder).outcome;
      expect(status, stderr).toBe(0);
      return JSON.parse(stdout);
    };
    const [binaries, right, wrong] = [
      await counts("arm", 1),
      await counts("fast", 1),
      await counts("fast", 1.1),
    ];
    expect(Object.keys(binaries)).toHaveLength(4);
    for (const cell of Object.keys(binaries)) {
      expect.soft(welch(binaries[cell], right[cell]), cell).toBeLessThan(LARGEST_T);
      expect.soft(welch(binaries[cell], wrong[cell]), cell).toBeGreaterThan(LARGEST_T);
    }
  },
);
