import { bootMachine } from "@vspin/machine";
import { onTestFinished } from "vitest";
import { STAGING } from "../monitor/sark.ts";
import { BUFFER_BYTES, Code, chipAddress, ETHERNET, Result, viewOf, wordBytes } from "../monitor/sdp.ts";
import { Board } from "./board.ts";

export const APPLICATION = 16;
export const ORIGIN = { x: 0, y: 0 };

export const toCores = (cores) => cores.reduce((route, core) => route | (1 << (6 + core)), 0);

/** A board for one test, of four chips unless told otherwise, and a host that reaches it by SCP without a socket. */
export async function testBoard(options = {}) {
  const replies = [];
  const board = await Board.start(
    { machine: bootMachine({ machine: "spinn3" }), threads: 1, ...options },
    { ips: ["127.0.0.1"], send: (_, message) => replies.push(message) },
  );
  onTestFinished(() => board.close());
  const run = (cycles) => board.runTo(board.now + cycles);

  function send(place, data, port = 0) {
    const ends = {
      to: (port << 5) | (place.p ?? 0),
      toChip: chipAddress(place),
      from: ETHERNET,
      fromChip: 0,
    };
    replies.length = 0;
    board.post.send({ flags: 0x87, tag: 255, ...ends, data }, 0);
    for (let steps = 0; replies.length === 0 && steps < 100; steps++) run(board.timing.hostStep);
    const reply = viewOf(replies[0].data);
    return { result: reply[0], body: reply.subarray(4) };
  }
  const ask = (place, code, [a = 0, b = 0, c = 0] = [], data = new Uint8Array(0)) =>
    send(place, Buffer.concat([wordBytes(code, a, b, c), data]));
  function command(...args) {
    const { result, body } = ask(...args);
    if (result !== Result.done) throw new Error(`Command ${args[1]} gave 0x${result.toString(16)}.`);
    return body;
  }
  const read = (place, address, length) => command(place, Code.read, [address, length, 0]);
  const word = (place, address) => command(place, Code.read, [address, 4, 2]).readUInt32LE();
  function write(place, address, bytes) {
    for (let at = 0; at < bytes.length; at += BUFFER_BYTES) {
      const piece = bytes.subarray(at, at + BUFFER_BYTES);
      command(place, Code.write, [address + at, piece.length, 0], piece);
    }
  }
  const allocate = (place, bytes, tag = 0, application = APPLICATION) =>
    command(place, Code.allocate, [application << 8, bytes, tag]).readUInt32LE();
  /** Each entry is a key, a mask and a route. */
  function route(place, entries) {
    const first = command(place, Code.allocate, [(APPLICATION << 8) | 3, entries.length]).readUInt32LE();
    write(place, STAGING, wordBytes(...entries.flatMap(([key, mask, to], index) => [index, to, key, mask])));
    command(place, Code.router, [(entries.length << 16) | (APPLICATION << 8) | 2, STAGING, first]);
  }
  function start(place, cores, aplx) {
    write(place, STAGING, aplx);
    command(place, Code.start, [(APPLICATION << 24) | (toCores(cores) >> 6)]);
  }
  const signal = (number) => command(ORIGIN, Code.signal, [0, (number << 16) | 0xff00 | APPLICATION]);
  return { board, run, send, ask, command, read, word, write, allocate, route, start, signal };
}
