import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { bareProcessors } from "../../packages/arm/src/cpu/bare.fixture.ts";
import { randomProgram, randomStart } from "../../packages/arm/src/cpu/programs.fixture.ts";
import { pythonWith } from "../python.ts";

const PROGRAMS = Number(process.env.VSPIN_PROGRAMS ?? 400);
const RUNS = 4;
/** Flags, masks, state and mode. Unicorn also sets the A bit of later architectures. */
const STATUS_BITS = 0xf80000ff;

it("gives Unicorn's registers, flags and memory after random programs", () => {
  const programs = Array.from({ length: PROGRAMS }, (_, seed) => ({
    ...randomProgram(seed),
    starts: Array.from({ length: RUNS }, (_, run) => randomStart(RUNS * seed + run)),
  }));
  const input = JSON.stringify(programs, (_, value) =>
    value?.type === "Buffer" ? Buffer.from(value.data).toString("hex") : value,
  );
  const script = fileURLToPath(new URL("arm-unicorn.py", import.meta.url));
  const output = execFileSync(pythonWith("unicorn", ["unicorn==2.1.4"]), [script], {
    input,
    maxBuffer: 2 ** 30,
  });
  const expected = JSON.parse(output.toString());
  const [{ processor, write, run }] = bareProcessors(Infinity);
  for (const [seed, { code, entry, starts }] of programs.entries()) {
    write(0, code);
    processor.reset(entry);
    for (const [index, start] of starts.entries()) {
      const { registers, cpsr, data } = run(entry, start);
      const theirs = expected[seed][index];
      expect({ registers, cpsr, data: data.toString("hex") }, `seed ${seed}, run ${index}`).toEqual({
        ...theirs,
        cpsr: (theirs.cpsr & STATUS_BITS) >>> 0,
      });
    }
  }
});
