import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { expect, onTestFinished, vi } from "vitest";
import { assemble, branch, poke, WAIT } from "../../packages/arm/src/cpu/assembler.fixture.ts";
import { VSPIN } from "../vspin.ts";

// Programs for core 1, which do for themselves what SARK would.

const VCPU = 0xe5007080;
const IOBUF = 0x60300000;
export const SMALL = ["--machine", "spinn3", "--threads", "1"];
export const PATIENT = { timeout: 60_000, interval: 20 };

const endIn = (state, error = 0) => [poke(VCPU + 0x2c, (16 << 24) | (state << 16) | error), WAIT, WAIT];
export const EXIT = endIn(11);
export const fail = (error) => endIn(2, error);
/** Leaves what SARK saves of a call of rt_error, but for the low registers. */
export const saveCall = (link) => [poke(VCPU + 0x24, 0x40fc00), poke(VCPU + 0x28, link)];

export function wordsOf(text) {
  const bytes = Buffer.concat([Buffer.from(text), Buffer.alloc(3)]);
  return Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readUInt32LE(4 * index));
}

export const print = (text) => [
  [poke(VCPU + 0x58, IOBUF), poke(IOBUF + 12, Buffer.byteLength(text))],
  wordsOf(text).map((word, index) => poke(IOBUF + 16 + 4 * index, word)),
];

/** Where the first of a program's own instructions lies. */
export const MAIN = 0x100;

/** Behind vectors that end it as SARK would after an undefined instruction or a data abort. */
export function program(...main) {
  const vectors = [branch("main"), branch("undefined"), 0, 0, branch("abort")];
  const start = [vectors, "undefined", fail(2), "abort", fail(5)].flat(Infinity);
  const padding = Array(MAIN / 4 - start.filter((item) => typeof item !== "string").length).fill(0);
  return assemble(start, padding, "main", main);
}

/** An ELF file of code at address 0. Each function is a name, an address and a size. */
export function elfOf(code, functions) {
  const names = Buffer.from(`\0${functions.map(([name]) => `${name}\0`).join("")}`);
  const symbols = assemble(
    [0, 0, 0, 0],
    functions.map(([name, address, size]) => [names.indexOf(`\0${name}\0`) + 1, address, size, 0x10012]),
  );
  const first = 52 + 4 * 40;
  const section = (type, flags, offset, { length }, link = 0) => [
    0,
    type,
    flags,
    0,
    offset,
    length,
    link,
    0,
    0,
    0,
  ];
  const header = assemble(
    [0x464c457f, 0x10101, 0, 0, (40 << 16) | 2, 1, 0, 0, 52, 0, 52, 40 << 16, 4],
    Array(10).fill(0),
    section(1, 6, first, code),
    section(2, 0, first + code.length, symbols, 3),
    section(3, 0, first + code.length + symbols.length, names),
  );
  return Buffer.concat([header, code, symbols, names]);
}

/** Starts a command for one test. */
export function start(args) {
  const child = spawn(process.execPath, [VSPIN, ...args]);
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (text) => {
      printed[name] += text;
    });
  onTestFinished(() => void child.kill("SIGKILL"));
  return { child, printed, outcome: once(child, "close").then(([status]) => ({ status, ...printed })) };
}

/** The debugger's end of GDB's remote protocol, for a command that was started with `--gdb 0`. */
export async function gdbOf({ printed }) {
  const port = await vi.waitFor(() => Number(/remote 127\.0\.0\.1:(\d+)/.exec(printed.stderr)[1]), PATIENT);
  const socket = connect(port, "127.0.0.1").setNoDelay().setEncoding("latin1");
  let unread = "";
  socket.on("error", () => undefined).on("data", (text) => (unread += text));
  const sumOf = (text) =>
    (Buffer.from(text).reduce((sum, byte) => sum + byte, 0) & 255).toString(16).padStart(2, "0");
  async function take(form) {
    while (!form.test(unread)) await once(socket, "data");
    const match = form.exec(unread);
    unread = unread.slice(match.index + match[0].length);
    return match;
  }
  async function reply() {
    const [, packet, sum] = await take(/\$([^#]*)#(..)/);
    expect(sum).toBe(sumOf(packet));
    return packet;
  }
  const send = (packet) => socket.write(`$${packet}#${sumOf(packet)}`);
  function ask(packet) {
    send(packet);
    return reply();
  }
  const register = async (index) => Buffer.from(await ask(`p${index.toString(16)}`), "hex").readUInt32LE();
  return { port, socket, take, send, reply, ask, register };
}
