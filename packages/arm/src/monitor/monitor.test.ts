import { bootMachine } from "@vspin/machine";
import { describe, expect, it } from "vitest";
import { aplxOf, assemble, branch, poke } from "../cpu/assembler.fixture.ts";
import { dice } from "../cpu/programs.fixture.ts";
import { APPLICATION, ORIGIN, testBoard } from "../host/host.fixture.ts";
import { Signal, State } from "./sark.ts";
import { Code, Result } from "./sdp.ts";

const FAR = { x: 1, y: 1 };
const SDRAM = 0x60000000;
const spinner = (...first) => aplxOf(assemble(first, "again", branch("again")));

describe("the monitor", () => {
  it("tells its version and its place", async () => {
    const reply = (await testBoard({ firmware: "3.2.5" })).command(FAR, Code.version);
    expect([reply.readUInt16LE(2), reply.toString("latin1", 12)]).toEqual([
      0x101,
      "SC&MP/SpiNNaker\u00003.2.5\0",
    ]);
  });

  it("reads, writes and fills the memory of one chip alone, and reads a neighbour's over a link", async () => {
    const { write, read, command } = await testBoard();
    command(FAR, Code.fill, [SDRAM, 0x2e2e2e2e, 8]);
    write(FAR, SDRAM + 1, Buffer.from("abc"));
    expect(read(FAR, SDRAM, 9).toString()).toBe(".abc....\0");
    expect([...read(ORIGIN, SDRAM, 4)]).toEqual([0, 0, 0, 0]);
    expect(command(ORIGIN, Code.linkRead, [SDRAM, 4, 1]).toString()).toBe(".abc");
  });

  it("shows dead cores and links in a chip's summary", async () => {
    const machine = bootMachine({ downCores: "1,1,3", downLinks: "1,1,0" });
    const reply = (await testBoard({ machine })).command(FAR, Code.info);
    expect([(reply.readUInt32LE() >> 8) & 63, reply[12 + 2], reply[12 + 3]]).toEqual([
      62,
      State.idle,
      State.dead,
    ]);
  });

  it("allocates first fit, joins what is freed, and gives a tag out once", async () => {
    const { allocate, command } = await testBoard();
    const [a, b, c] = [1, 2, 3].map((tag) => allocate(ORIGIN, 100, tag));
    expect([b - a, c - b, allocate(ORIGIN, 4, 2), allocate(ORIGIN, 2 ** 28)]).toEqual([108, 108, 0, 0]);
    for (const block of [a, b]) command(ORIGIN, Code.allocate, [1, block]);
    expect(allocate(ORIGIN, 208, 2)).toBe(a);
  });

  it("takes back an application's cores, memory and routes when it is stopped, and no other's", async () => {
    const { allocate, route, start, signal, command, board } = await testBoard();
    const summary = () => command(FAR, Code.info).toString("hex");
    const others = allocate(FAR, 64, 1, APPLICATION + 1);
    const before = summary();
    allocate(FAR, 1000);
    route(FAR, [[1, -1, 1]]);
    start(FAR, [1, 2], spinner());
    expect(summary()).not.toBe(before);
    expect(command(ORIGIN, Code.count, [APPLICATION, State.starting]).readUInt32LE()).toBe(2);
    signal(Signal.stop);
    expect([summary(), board.usage().cores]).toEqual([before, []]);
    expect(command(FAR, Code.allocate, [((APPLICATION + 1) << 8) | 7, 1]).readUInt32LE()).toBe(others);
  });

  it("gives the protocol's code for each thing that is wrong", async () => {
    const { ask, send } = await testBoard();
    const results = [
      ask(ORIGIN, 99),
      ask(ORIGIN, Code.read, [SDRAM, 257, 0]),
      ask(ORIGIN, Code.read, [0x50000000, 4, 2]),
      ask(ORIGIN, Code.write, [SDRAM, 8, 0], Buffer.alloc(4)),
      ask({ x: 9, y: 9 }, Code.version),
      ask({ ...ORIGIN, p: 19 }, Code.version),
      send(ORIGIN, Buffer.alloc(16), 3),
      send(ORIGIN, Buffer.alloc(6)),
    ].map(({ result }) => Object.keys(Result).find((name) => Result[name] === result));
    expect(results.join(" ")).toBe(
      "unknownCommand badArgument badArgument badArgument noRoute badCore badPort badLength",
    );
  });

  it("answers every random command, and lives on", async () => {
    const { ask, command } = await testBoard();
    const { word, below, pick } = dice(1);
    const argument = () =>
      pick([
        word(),
        below(8),
        below(300),
        0xe5000000 + below(0x8000),
        0x67800000 + below(2 ** 19),
        0xe1000000 + below(0x400),
      ]);
    for (let round = 0; round < 3000; round++) {
      const data = Buffer.from(Array.from({ length: below(257) }, word));
      const { result } = ask(
        pick([ORIGIN, FAR]),
        pick(Object.values(Code)),
        [argument(), argument(), argument()],
        data,
      );
      expect(Object.values(Result)).toContain(result);
    }
    expect(command(FAR, Code.version).toString()).toContain("SC&MP");
  });

  it("outlives a program that spoils the system variables and the heap", async () => {
    const { start, run, signal, ask, word } = await testBoard();
    const heap = word(ORIGIN, 0xf5007f4c);
    const spoilt = [0xf5007f68, 0xf5007fe4, 0xf5007fec, heap].map((address) => poke(address, heap));
    start(ORIGIN, [1], spinner(spoilt));
    run(100_000);
    signal(Signal.last);
    expect(ask({ ...ORIGIN, p: 1 }, Code.version).result).toBe(Result.timeOut);
    signal(Signal.stop);
    expect(ask(ORIGIN, Code.info).result).toBe(Result.done);
  });
});
