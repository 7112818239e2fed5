import { mkdirSync } from "node:fs";
import sqlite from "node-sqlite3-wasm";
import { describe, expect, it } from "vitest";
import {
  add,
  aplxOf,
  assemble,
  branch,
  ldr,
  set,
  subs,
  WAIT,
} from "../../packages/arm/src/cpu/assembler.fixture.ts";
import { scratchFolder } from "../scratch.ts";
import { vspin } from "../vspin.ts";
import { EXIT, elfOf, fail, MAIN, print, program, SMALL, saveCall, wordsOf } from "./programs.fixture.ts";

const scratch = scratchFolder();

function exec(name, code, flags = [], env = {}) {
  const path = scratch.write(`${name}.aplx`, aplxOf(code));
  const outcome = vspin(["exec", path, ...SMALL, ...flags], { env: { ...process.env, ...env } });
  return { ...outcome, document: flags.includes("--json") ? JSON.parse(outcome.stdout) : undefined };
}

describe("vspin exec", () => {
  it("prints a core's IOBUF, as text that cannot steer the terminal", () => {
    const { status, stdout } = exec("hello", program(print("Hello\tcore\n\x1b[2J\n"), EXIT));
    expect(stdout).toMatch(/^== 0,0,1 IOBUF\nHello {4}core\n\\u001b\[2J\n\n.*\n0,0,1 {2}EXIT /);
    expect(status).toBe(0);
  });

  it.each([
    ["an endless loop", ["loop", branch("loop")], "time", /after 3 ms of board time.*--time/],
    ["a sleep without end", [WAIT], "asleep", /nothing left to wake it/],
  ])("ends %s, and says so", (_, main, ending, message) => {
    const { status, document } = exec("endless", program(main), ["--time", "3", "--json"]);
    expect([status, document.ending]).toEqual([0, ending]);
    expect(document.warnings).toEqual([{ code: "cores_not_ended", message: expect.stringMatching(message) }]);
    if (ending === "time") expect(document.cores[0].cycles / 600_000).toBeCloseTo(1, 3);
  });

  const sound = aplxOf(program(EXIT));
  it.each([
    ["an empty file", Buffer.alloc(0), [], /bad\.aplx: .*it is empty/],
    ["half a header", sound.subarray(0, 10), [], /ends after 10 bytes/],
    ["half its code", sound.subarray(0, 100), [], /needs its bytes up to \d+, and it has 100/],
    ["text", Buffer.from("#include <sark.h>\nvoid c_main() {}\n"), [], /has the operation 0x636e6923/],
    ["too much for the ITCM", aplxOf(Buffer.alloc(0x8020)), [], /past the end of the ITCM/],
    ["an ELF file", elfOf(program(EXIT), []), [], /this is an ELF file/],
    ["the monitor's core", sound, ["--cores", "0,0,0"], /--cores: core 0 of chip 0,0 cannot run/],
    ["a chip beyond the board", sound, ["--cores", "5,5,1"], /--cores: spinn3 has no working chip 5,5/],
    [
      "a debugger for an empty core",
      sound,
      ["--gdb", "0", "--gdb-core", "0,0,2"],
      /--gdb-core: .*not loaded/,
    ],
    ["an --elf that is none", sound, ["--elf", scratch.path("bad.aplx")], /no ELF file for 32-bit ARM/],
  ])("exits 2 for %s", (_, bytes, flags, message) => {
    const { status, stdout, stderr } = vspin(["exec", scratch.write("bad.aplx", bytes), ...SMALL, ...flags]);
    expect(stderr).toMatch(message);
    expect([status, stdout, stderr.trim().split("\n").length]).toEqual([2, "", 1]);
  });
});

describe("a crash", () => {
  const aborting = program(set(3, 0x50000000), add(7, 7, 9), ldr(2, 3, 4));

  it("names the instruction, its function and the registers, and exits 1", () => {
    mkdirSync(scratch.path("build/gnu"), { recursive: true });
    scratch.write("build/gnu/abort.elf", elfOf(aborting, [["look_up", MAIN + 16, 8]]));
    const { status, stderr, document } = exec("abort", aborting, ["--json"]);
    expect(stderr).toMatch(/^error: core 0,0,1 crashed with DABT: a load or store at 0x50000004 failed\.\n/);
    expect(stderr).toMatch(/at 0x00000114 in look_up\+0x4: ldr r2, \[r3, #4\]\n.* r3 {2}0x50000000\n/);
    expect(document.cores[0]).toMatchObject({
      state: "RTE",
      crash: {
        error: "DABT",
        address: 0x114,
        function: "look_up",
        registers: { r7: 9, pc: 0x114, cpsr: 0xd3 },
      },
    });
    expect(status).toBe(1);
  });

  it("takes no name from the ELF file of another build", () => {
    const stale = scratch.write("stale.elf", elfOf(program(set(3, 0x50000001)), [["old", MAIN, 64]]));
    const { document } = exec("rebuilt", aborting, ["--elf", stale, "--json"]);
    expect([document.cores[0].crash.function, document.warnings[0].code]).toEqual([
      null,
      "elf_of_other_build",
    ]);
  });

  it.each([
    ["ARM", MAIN + 8, 0xebffffbf, "bl 0x8"],
    ["Thumb", MAIN + 9, 0xff80f7ff, "bl 0x8"],
  ])("by rt_error names the call, in %s code", (_, link, call, instruction) => {
    const code = program(branch("on"), call, "on", saveCall(link), fail(13));
    const { crash } = exec("call", code, ["--json"]).document.cores[0];
    expect(crash).toMatchObject({ error: "SWERR", address: MAIN + 4, instruction });
    expect(Object.keys(crash.registers)).not.toContain("r8");
  });
});

describe("the toolchain's shortened log lines", () => {
  const dictionary = scratch.path("dictionary.sqlite3");
  const database = new sqlite.Database(dictionary);
  database.exec(`CREATE TABLE file (file_id, file_name); INSERT INTO file VALUES (1, 'cell.c');
    CREATE TABLE log (log_id, log_level, line_num, original, file_id);
    INSERT INTO log VALUES (7, 40, 12, 'Cell %3u has %f of 100%%, not %F', 1), (8, 20, 30, 'Ready', 1)`);
  database.close();
  const log = print("8\n7\x1e  5\x1e3fc00000\x1e40040000\x1e0\n7\x1e5\n9\n");
  const shortening = program(log, 0xe7f000f0, wordsOf("%u\x1e%u"));

  it("are expanded in a crash's report, unless the dictionary does not fit them", () => {
    const { stderr } = exec("logs", shortening, [], { C_LOGS_DICT: dictionary });
    expect(stderr.slice(stderr.indexOf("IOBUF:")).split("\n    ").slice(1, 4)).toEqual([
      "[INFO] (cell.c: 30): Ready",
      "[ERROR] (cell.c: 12): Cell   5 has 1.5 of 100%, not 2.5",
      "7\\u001e5",
    ]);
  });

  it("are not looked for in a program that prints plain numbers", () => {
    const { document } = exec("plain", program(print("8\n"), EXIT), ["--json"], { C_LOGS_DICT: dictionary });
    expect(document.cores[0].iobuf).toBe("8\n");
  });

  it("are shown as they are, with a warning, when the dictionary is damaged", () => {
    const { stderr } = exec("logs", shortening, [], {
      C_LOGS_DICT: scratch.write("damaged", "x".repeat(999)),
    });
    expect(stderr).toMatch(/damaged: this is no log dictionary.*\[no_log_dictionary\]\n.*IOBUF:\n {4}8\n/s);
  });
});

describe("--profile", () => {
  const loop = (name, count) => [set(2, count), name, subs(2, 2, 1), branch(name, "ne")];
  const code = program(loop("short", 1000), loop("long", 3000), EXIT);
  const bytes = assemble(loop("any", 0)).length;

  it("gives each function its cycles, leaves none out and changes none", () => {
    const functions = [
      ["short", MAIN, bytes],
      ["long", MAIN + bytes, bytes],
    ];
    const elf = scratch.write("loops.elf", elfOf(code, functions));
    const flags = ["--cores", "0,0,1:1,1,1", "--json"];
    const { cores, profiles } = exec("profiled", code, [
      ...flags,
      "--elf",
      elf,
      "--profile",
      "--threads",
      "2",
    ]).document;
    const [{ loads, cycles, idle_cycles, parts }] = profiles;
    // Four moves; then a subtraction of one cycle and a branch of three, but one when it is not taken.
    expect(parts.slice(0, 2)).toMatchObject([
      { function: "long", cycles: 2 * (4 + 4 * 3000 - 2) },
      { function: "short", cycles: 2 * (4 + 4 * 1000 - 2) },
    ]);
    expect([loads, cycles, idle_cycles]).toEqual([2, cores[0].cycles + cores[1].cycles, 0]);
    expect(cores).toEqual(exec("profiled", code, flags).document.cores);
  });

  it("goes by address without an ELF file", () => {
    expect(exec("profiled", code, ["--profile"]).stdout).toMatch(
      /Where\n16,\d+ +100% {2}0x00000100-0x000001ff\n/,
    );
  });
});
