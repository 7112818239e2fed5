import { createSocket } from "node:dgram";
import { on, once } from "node:events";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { aplxOf, assemble, branch, set, str } from "../../packages/arm/src/cpu/assembler.fixture.ts";
import { scratchFolder } from "../scratch.ts";
import { vspin } from "../vspin.ts";
import { EXIT, elfOf, gdbOf, MAIN, PATIENT, program, start } from "./programs.fixture.ts";

const scratch = scratchFolder();
/** This process's own, so that two test runs do not meet. */
const address = `127.1.${(process.pid >> 7) & 255}.${2 * (process.pid & 127) || 1}`;
const [VERSION, READ, WRITE, COUNT, START, SIGNAL] = [0, 2, 3, 15, 19, 22];
const [DONE, BUSY, STAGING, APPLICATION] = [0x80, 0x8d, 0x67800000, 16];

async function serve(flags = []) {
  const command = start(["serve", "spinn3", "--address", address, "--threads", "1", "--json", ...flags]);
  const greeting = await vi.waitFor(() => JSON.parse(command.printed.stdout), PATIENT);
  const socket = createSocket("udp4");
  onTestFinished(() => void socket.close());
  await once(socket.bind(0, "127.0.0.1"), "listening");
  const inbox = on(socket, "message");
  const next = async () => (await inbox.next()).value[0].subarray(10);
  const send = (bytes) => socket.send(bytes, 17893, address);
  let sequence = 0;
  function post(
    code,
    [a = 0, b = 0, c = 0] = [],
    data = Buffer.alloc(0),
    { x = 0, end = 0, length = 26 } = {},
  ) {
    const header = Buffer.from([0, 0, 0x87, 255, end, 255, 0, x, 0, 0]);
    send(
      Buffer.concat([
        Buffer.concat([header, assemble(code | (++sequence << 16), a, b, c)]).subarray(0, length),
        data,
      ]),
    );
  }
  async function answer() {
    for (;;) {
      const reply = await next();
      if (reply.readUInt16LE(2) === sequence) return reply;
    }
  }
  function ask(...args) {
    post(...args);
    return answer();
  }
  async function load(code) {
    const file = aplxOf(code);
    for (let at = 0; at < file.length; at += 256) {
      const piece = file.subarray(at, at + 256);
      await ask(WRITE, [STAGING + at, piece.length, 0], piece);
    }
    await ask(START, [(APPLICATION << 24) | 2]);
  }
  const reaches = (state) =>
    vi.waitFor(async () => expect((await ask(COUNT, [APPLICATION, state])).readUInt32LE(4)).toBe(1), PATIENT);
  const unload = () => ask(SIGNAL, [0, (2 << 16) | 0xff00 | APPLICATION]);
  return { ...command, greeting, send, post, next, answer, ask, load, reaches, unload };
}

describe("vspin serve", () => {
  it("answers bad commands with the protocol's codes, drops bad datagrams, and lives until it is stopped", async () => {
    const { greeting, send, ask, child, outcome } = await serve();
    expect(greeting).toMatchObject({ address, boards: 1, chips: 4 });
    for (const length of [0, 5, 9, 300, 60_000]) send(Buffer.alloc(length, 0x87));
    const results = [];
    for (const command of [
      [VERSION, [], undefined, { length: 16 }],
      [99],
      [READ, [0x60000000, 257]],
      [READ, [0x50000000, 4]],
      [WRITE, [0x60000000, 8], Buffer.alloc(4)],
      [VERSION, [], undefined, { end: 3 << 5 }],
      [VERSION, [], undefined, { x: 9 }],
      [VERSION, [], undefined, { end: 25 }],
      [VERSION],
    ])
      results.push((await ask(...command))[0]);
    expect(results).toEqual([0x81, 0x83, 0x84, 0x84, 0x84, 0x85, 0x87, 0x88, DONE]);

    const second = vspin(["serve", "spinn3", "--address", address]);
    expect([second.status, second.stderr]).toEqual([
      2,
      expect.stringContaining(`${address}:17893: another program`),
    ]);
    child.kill("SIGINT");
    expect(await outcome).toMatchObject({ status: 0, stderr: "" });
  });

  it("reports a damaged file, and outlives a program that writes over all that it can reach", async () => {
    const { ask, load, reaches, unload, printed } = await serve();
    await ask(START, [(APPLICATION << 24) | 2]);
    await reaches(2);
    expect(printed.stderr).toMatch(
      /core 0,0,1 crashed with ABORT: its APLX file is damaged: the entry at byte 0/,
    );
    await unload();
    const blocks = [0x67fffff0, 0xe1000000, 0xe2000000, 0xe3000000, 0xe4000000, 0xf5007f00];
    const spoil = (base) => [set(0, base), Array.from({ length: 64 }, (_, word) => str(2, 0, 4 * word))];
    await load(program(set(2, -1), blocks.map(spoil), "loop", branch("loop")));
    const wordOf = async (x) => (await ask(READ, [0x67fffff0, 4, 2], undefined, { x })).readInt32LE(4);
    await vi.waitFor(async () => expect(await wordOf(0)).toBe(-1), PATIENT);
    await unload();
    expect([await wordOf(1), (await ask(VERSION))[0]]).toEqual([0, DONE]);
  });

  it("breaks only in the program of --elf, keeps the host waiting meanwhile, and profiles both programs", async () => {
    const [other, own] = [program(set(2, 1), EXIT), program(set(2, 2), EXIT)];
    const elf = scratch.write("own.elf", elfOf(own, [["own", MAIN, 16]]));
    const board = await serve(["--gdb", "0", "--elf", elf, "--profile"]);
    const gdb = await gdbOf(board);
    await gdb.ask(`Z0,${(MAIN + 16).toString(16)},4`);
    gdb.send("c");
    await board.load(other);
    await board.reaches(11);
    await board.unload();
    const loaded = board.load(own);
    expect([await gdb.reply(), await gdb.register(2)]).toEqual(["S05", 2]);
    // The reply to the start is held up with the rest of its window.
    expect(await gdb.ask("s")).toBe("S05");
    gdb.send("c");
    await loaded;
    await board.reaches(11);

    gdb.socket.write("\x03");
    await gdb.reply();
    board.post(VERSION);
    expect((await board.next())[0]).toBe(BUSY);
    await gdb.ask("D");
    expect((await board.answer())[0]).toBe(DONE);
    board.child.kill("SIGINT");
    const { profiles } = JSON.parse((await board.outcome).stdout.split("\n")[1]);
    expect(profiles.map(({ parts }) => parts.find((part) => part.function)?.cycles)).toEqual([undefined, 4]);
  });

  it.each(["0.0.0.0", "localhost", "127.0.0"])("exits 2 for the address %s", (wrong) => {
    const { status, stderr } = vspin(["serve", "--address", wrong]);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: --address: got /)]);
  });
});
