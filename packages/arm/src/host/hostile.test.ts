import { InputError } from "@vspin/base";
import { bootMachine } from "@vspin/machine";
import { describe, expect, it } from "vitest";
import { aplxOf, assemble, branch, ldr, set, str, WAIT } from "../cpu/assembler.fixture.ts";
import { dice } from "../cpu/programs.fixture.ts";
import { Signal } from "../monitor/sark.ts";
import { Code } from "../monitor/sdp.ts";
import { execProgram } from "./exec.ts";
import { ORIGIN, testBoard } from "./host.fixture.ts";

const ROUNDS = Number(process.env.VSPIN_PROGRAMS ?? 20);
/** Every device, the system variables, the cores' blocks and the heaps. */
const BASES = [
  0x10000000, 0x21000000, 0x1f000000, 0x1f000100, 0x1f000200, 0x40000000, 0xe1000000, 0xe1000080, 0xe1004000,
  0xe1008000, 0xe100c000, 0xe1010000, 0xe2000000, 0xe2000100, 0xf5007f00, 0xf5007f40, 0xf5007fc0, 0xe5007080,
  0xe5007090, 0xe5001100, 0x60240000, 0x400000,
];

describe("the board outlives", () => {
  it("programs that write anything to every device, and run random instructions", async () => {
    const { start, run, signal, command, board } = await testBoard();
    const { word, below, pick } = dice(3);
    const value = () => pick([word(), below(256), pick(BASES), 1 << below(32), -1, 0x5ec00000 | below(64)]);
    const step = () => [
      set(0, pick(BASES)),
      set(1, value()),
      pick([str, str, ldr])(1, 0, 4 * below(pick([4, 16]))),
      below(8) ? [] : word(),
    ];
    // Every exception goes back to the next instruction.
    const [BACK, PAST] = [0xe1b0f00e, 0xe25ef004];
    const vectors = [branch("again"), BACK, BACK, branch("again"), PAST, 0, PAST, PAST];
    for (let round = 0; round < ROUNDS; round++) {
      start(
        ORIGIN,
        [1, 2],
        aplxOf(assemble(vectors, "again", Array.from({ length: 80 }, step), branch("again"))),
      );
      run(60_000);
      expect(board.usage().cores.map(({ p }) => p)).toEqual([1, 2]);
      signal(Signal.stop);
    }
    expect(command({ x: 1, y: 1 }, Code.version).toString()).toContain("SC&MP");
  });

  it("spoilt APLX files, which it runs or refuses", async () => {
    const machine = bootMachine({ machine: "spinn3" });
    const { word, below, pick } = dice(4);
    const sound = assemble([2, 0, 48, 8], [3, 0x400000, 64, 0], [4, 0, 0, 0], "rest", WAIT, branch("rest"));
    const outcomes = new Set();
    for (let round = 0; round < 3 * ROUNDS; round++) {
      const program = Buffer.from(sound);
      program.writeUInt32LE(pick([word(), below(5), 4 * below(2 ** 14), pick(BASES)]), 4 * below(12));
      const cut = program.subarray(0, below(4) ? undefined : below(program.length));
      const options = { machine, threads: 1, name: "a.aplx", cores: [{ ...ORIGIN, p: 1 }], timeMs: 0.1 };
      await execProgram({ ...options, program: cut }).then(
        () => outcomes.add("ran"),
        (error) => outcomes.add(error instanceof InputError ? "refused" : error),
      );
    }
    expect(outcomes).toEqual(new Set(["ran", "refused"]));
  });
});
