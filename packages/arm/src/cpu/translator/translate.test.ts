import { describe, expect, it, vi } from "vitest";
import { assemble, WAIT } from "../assembler.fixture.ts";
import { bareProcessors } from "../bare.fixture.ts";
import { MAIN, randomProgram, randomStart } from "../programs.fixture.ts";
import { CodeCache } from "./code-cache.ts";

const PROGRAMS = Number(process.env.VSPIN_PROGRAMS ?? 60);
const RUNS = 16;
const plain = (outcome) => JSON.stringify({ ...outcome, data: outcome.data.toString("hex") }, null, 1);

/** Adds a constant to r0, a thousand times. */
const counting = (step) => assemble(0xe3a00000, 0xe3a01ffa, 0xe2800000 | step, 0xe2511001, 0x1afffffc, WAIT);

describe("the translator", () => {
  it("agrees with the interpreter on random programs: results, cycles, stops and the times of accesses", () => {
    const [[slow], [fast]] = [bareProcessors(Infinity), bareProcessors(2)];
    const { interpreter } = fast.processor;
    const step = interpreter.step.bind(interpreter);
    let [interpreted, total] = [0, 0];
    interpreter.step = () => ++interpreted && step();
    for (let seed = 1; seed <= PROGRAMS; seed++) {
      const { code, entry } = randomProgram(seed);
      for (const { processor, write } of [slow, fast]) {
        write(0, code);
        processor.reset(entry);
      }
      for (let run = 0; run < RUNS; run++) {
        const start = randomStart(RUNS * seed + run);
        const slice = run % 2 ? 1e6 : 1 + run;
        const expected = slow.run(entry, start, slice);
        expect(expected.fault, `seed ${seed}`).toBeUndefined();
        expect(plain(fast.run(entry, start, slice)), `seed ${seed}, run ${run}`).toBe(plain(expected));
      }
      total += fast.processor.instructions;
    }
    expect(interpreted / total).toBeLessThan(0.5);
  });

  it("translates a binary once for all cores that run it", () => {
    const translate = vi.spyOn(CodeCache.prototype, "translate").mockClear();
    const counts = bareProcessors(10, 3).map(({ write, run }) => {
      write(MAIN, counting(1));
      expect(run(MAIN, randomStart(1)).registers[0]).toBe(1000);
      return translate.mock.calls.length;
    });
    expect(counts).toEqual([1, 1, 1]);
  });

  it("translates code again after one core has overwritten it, and leaves the others' alone", () => {
    const [first, second] = bareProcessors(2, 2);
    for (const { write, run } of [first, second]) {
      write(MAIN, counting(1));
      run(MAIN, randomStart(1));
    }
    first.write(MAIN, counting(5));
    const steps = vi.spyOn(first.processor.interpreter, "step");
    expect(first.run(MAIN, randomStart(1)).registers[0]).toBe(5000);
    expect(steps.mock.calls.length).toBeLessThan(100);
    expect(second.run(MAIN, randomStart(1)).registers[0]).toBe(1000);
  });

  it("follows a loop that rewrites its own instruction", () => {
    // In each of 200 turns: add r0, r0, #n; then that instruction is loaded, raised by one and stored.
    const loop = [0xe2800000, 0xe51f200c, 0xe2822001, 0xe50f2014, 0xe2511001, 0x1afffff9];
    const [{ write, run }] = bareProcessors(2);
    write(MAIN, assemble(0xe3a00000, 0xe3a010c8, ...loop, WAIT));
    expect(run(MAIN, randomStart(1)).registers[0]).toBe((199 * 200) / 2);
  });
});
