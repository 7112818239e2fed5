import { describe, expect, it } from "vitest";
import { add, aplxOf, branch, ldr, set, subs } from "../../packages/arm/src/cpu/assembler.fixture.ts";
import { scratchFolder } from "../scratch.ts";
import { vspin } from "../vspin.ts";
import { EXIT, gdbOf, MAIN, program, SMALL, start } from "./programs.fixture.ts";

const scratch = scratchFolder();
const PC = 15;

async function debug(code, flags = []) {
  const path = scratch.write("debugged.aplx", aplxOf(code));
  const command = start(["exec", path, ...SMALL, "--gdb", "0", "--json", ...flags]);
  return { path, ...command, gdb: await gdbOf(command) };
}

describe("--gdb", () => {
  it("breaks, steps, and reads and writes registers and memory", async () => {
    const loop = MAIN + 32;
    const counting = [
      set(2, 1000),
      set(3, 0x60000000),
      "loop",
      ldr(4, 3, 0),
      subs(2, 2, 1),
      branch("loop", "ne"),
    ];
    const { gdb, outcome } = await debug(program(counting, EXIT));
    expect([await gdb.ask("?"), await gdb.register(PC)]).toEqual(["S05", 0]);
    expect(await gdb.ask("qXfer:features:read:target.xml:0,fff")).toMatch(
      /^l.*org\.gnu\.gdb\.arm\.core.*"cpsr"/,
    );
    await gdb.ask(`Z0,${loop.toString(16)},4`);
    for (const left of [1000, 999])
      expect([await gdb.ask("c"), await gdb.register(PC), await gdb.register(2)]).toEqual([
        "S05",
        loop,
        left,
      ]);

    expect([await gdb.ask("M60000000,4:78563412"), await gdb.ask("m60000001,2")]).toEqual(["OK", "5634"]);
    expect([await gdb.ask("s"), await gdb.register(PC), await gdb.register(4)]).toEqual([
      "S05",
      loop + 4,
      0x12345678,
    ]);
    // With one turn left, the breakpoint is not reached again.
    expect([await gdb.ask("P2=01000000"), (await gdb.ask("g")).slice(16, 24)]).toEqual(["OK", "01000000"]);
    expect([await gdb.ask("c"), (await outcome).status]).toEqual(["W00", 0]);
  });

  it("interrupts an endless loop, outlives bad packets, and lets a second debugger end it", async () => {
    const command = await debug(program("loop", add(5, 5, 1), branch("loop")), ["--time", "1e9"]);
    const { gdb, path, outcome } = command;
    await gdb.ask("s");
    gdb.send("c");
    gdb.socket.write("\x03");
    expect(await gdb.reply()).toBe("S02");
    gdb.socket.write("noise$g#00");
    await gdb.take(/-/);
    const replies = [];
    for (const packet of ["m10000000,4", "M0,4:00", "mxyz", "p99", "G00", "vNothing"])
      replies.push(await gdb.ask(packet));
    expect(replies).toEqual(["E0e", "E16", "E16", "E16", "E16", ""]);
    expect((await gdb.ask("m0,ffffffff")).length).toBe(0x1000);

    const second = vspin(["exec", path, ...SMALL, "--gdb", `${gdb.port}`]);
    expect([second.status, second.stderr]).toEqual([
      2,
      expect.stringContaining(`${gdb.port}: another program has`),
    ]);

    expect(await gdb.ask("D")).toBe("OK");
    const next = await gdbOf(command);
    expect(await next.ask("?")).toBe("S02");
    next.send("k");
    expect(JSON.parse((await outcome).stdout).ending).toBe("interrupted");
  });

  it("stops at the instruction that crashed, on a chip of any thread", async () => {
    const { gdb, outcome } = await debug(program(set(3, 0x50000000), ldr(2, 3, 0)), [
      "--cores",
      "1,0,1",
      "--threads",
      "4",
    ]);
    expect([await gdb.ask("c"), await gdb.register(PC), await gdb.register(3)]).toEqual([
      "S0b",
      MAIN + 16,
      0x50000000,
    ]);
    expect([await gdb.ask("C0b"), (await outcome).status]).toEqual(["W01", 1]);
  });
});
