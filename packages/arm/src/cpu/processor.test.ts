import { describe, expect, it } from "vitest";
import {
  add,
  assemble,
  branch,
  ldr,
  RETURN_FROM_INTERRUPT,
  set,
  setControl,
  str,
  subs,
  WAIT,
} from "./assembler.fixture.ts";
import { bareProcessors } from "./bare.fixture.ts";
import { disassemble } from "./isa/decoder.ts";
import { FIQ_BIT, IRQ_BIT } from "./isa/fields.ts";
import { MAIN } from "./programs.fixture.ts";

const DTCM = 0x400000;
const START = { registers: [DTCM], cpsr: 0xd3, area: DTCM, data: Buffer.alloc(0) };

/** Every vector is a wait for interrupt. */
function ran(code, entry = MAIN, threshold = Infinity) {
  const [{ processor, write, run }] = bareProcessors(threshold);
  write(0, assemble(new Array(8).fill(WAIT)));
  write(MAIN, assemble(code, WAIT));
  processor.reset(entry);
  return { ...run(entry, START), pc: processor.state[15], cycles: processor.now, processor };
}

describe("exceptions", () => {
  it.each([
    ["undefined", [0xe7f000f0], 0x04, 0x1b, 4],
    ["swi", [0xef000001], 0x08, 0x13, 4],
    ["prefetch abort", [0xe1200070], 0x0c, 0x17, 4],
    ["data abort", [ldr(1, 2, 0)], 0x10, 0x17, 8],
  ])(
    "%s goes to its vector, in its mode, with its return address",
    (exception, code, vector, mode, ahead) => {
      const { fault, pc, cpsr, registers } = ran([set(2, 0x80000000), code]);
      expect(fault).toMatchObject({ exception, registers: { 15: MAIN + 16 } });
      expect([pc - 4, cpsr & 0x1f, registers[14]]).toEqual([vector, mode, MAIN + 16 + ahead]);
    },
  );

  it("leaves the registers of an aborted load as they were, in translated code too", () => {
    // Reads on through the SDRAM, to the first address at which nothing answers.
    const code = [set(2, 0x60000000), "next", 0xe4921004, branch("next")];
    for (const threshold of [Infinity, 2]) {
      expect(ran(code, MAIN, threshold).fault).toMatchObject({
        address: 0x60001000,
        registers: { 2: 0x60001000 },
      });
    }
  });

  it("aborts a jump to where nothing answers", () => {
    expect(ran([set(2, 0x80000000), 0xe12fff12]).fault).toMatchObject({
      exception: "prefetch abort",
      registers: { 15: 0x80000000 },
    });
  });

  it("rotates an unaligned word", () => {
    expect(ran([set(1, 0x11223344), str(1, 0, 0), ldr(2, 0, 1)]).registers[2]).toBe(0x44112233);
  });

  it("lets user mode change its flags and nothing else", () => {
    const { cpsr, fault } = ran([setControl(0x10), setControl(0xd3), 0xe328f202]);
    expect([fault.exception, fault.cpsr, cpsr & 0x1f]).toEqual(["undefined", 0x20000010, 0x1b]);
  });

  it("takes the fast interrupt first, with its own registers, and neither while they are masked", () => {
    const [{ processor, write }] = bareProcessors(Infinity);
    const handlers = [
      branch("main"),
      0,
      0,
      0,
      0,
      0,
      branch("irq"),
      add(8, 8, 5),
      WAIT,
      RETURN_FROM_INTERRUPT,
    ];
    write(
      0,
      assemble(handlers, "irq", WAIT, "main", set(8, 100), WAIT, setControl(0x13), "rest", branch("rest")),
    );
    const modeAndR8 = () => {
      processor.run(processor.now + 100);
      return [processor.cpsr & 0xff, processor.state[8]];
    };
    processor.reset(0);
    processor.request(IRQ_BIT | FIQ_BIT);
    expect([modeAndR8(), modeAndR8(), modeAndR8()]).toEqual([
      [0xd3, 100],
      [0x13, 100],
      [0xd1, 5],
    ]);
    processor.request(IRQ_BIT);
    expect([modeAndR8(), modeAndR8()]).toEqual([
      [0x13, 100],
      [0x92, 100],
    ]);
  });
});

// The counts of the ARM9E-S reference manual, but for the one that was fitted to boards.
describe("cycles", () => {
  const [LDRB, MUL, MULS, SMULL, SMULBB] = [0xe5d01000, 0xe0010392, 0xe0110392, 0xe0c14392, 0xe1610382];
  it.each([
    ["an addition", [add(1, 1, 1)], 1],
    ["a shift by a register", [0xe0811312], 2],
    ["a branch", [branch("on"), "on"], 3],
    ["a branch that is not taken", [branch("on", "eq"), "on"], 1],
    ["a load whose result can wait", [ldr(1, 0, 0), add(2, 2, 1)], 2],
    ["a load whose result is used at once", [ldr(1, 0, 0), add(2, 1, 1)], 3],
    ["the same for a byte", [LDRB, add(2, 1, 1)], 4],
    ["a byte that is used by the next but one", [LDRB, add(3, 3, 1), add(2, 1, 1)], 4],
    ["a load from the ITCM, as fitted", [ldr(1, 15, 0)], 2],
    ["a load of four registers", [0xe890001e], 4],
    ["a multiply", [MUL], 2],
    ["a multiply whose result is used at once", [MUL, add(2, 1, 1)], 4],
    ["a multiply that sets flags", [MULS], 4],
    ["a long multiply", [SMULL], 3],
    ["a multiply of halves", [SMULBB], 1],
    ["a loop of ten turns", [0xe3a0100a, "again", subs(1, 1, 1), branch("again", "ne")], 39],
  ])("of %s", (_, code, cycles) => {
    expect(ran(code).cycles - ran([]).cycles).toBe(cycles);
  });
});

describe("the disassembler", () => {
  it.each([
    [0x10912183, "addsne r2, r1, r3, lsl #3"],
    [0xe5b21004, "ldr r1, [r2, #4]!"],
    [0xe01210f3, "ldrsh r1, [r2], -r3"],
    [0xe92d4030, "push {r4, r5, lr}"],
    [0xe8d18003, "ldmia r1, {r0, r1, pc}^"],
    [0xebfffffc, "bl 0xf8"],
    [0xe0e14392, "smlal r4, r1, r2, r3"],
    [0xe321f0d3, "msr cpsr_c, #211"],
    [WAIT, "mcr p15, 0, r0, c7, c0, 4"],
  ])("shows %i as %s", (word, text) => {
    expect(disassemble(word, 0x100, false)).toBe(text);
  });

  it("shows Thumb", () => {
    expect([0x6848, 0xd1fe, 0xbd10].map((bits) => disassemble(bits, 0x100, true))).toEqual([
      "ldr r0, [r1, #4]",
      "bne 0x100",
      "pop {r4, pc}",
    ]);
  });
});
