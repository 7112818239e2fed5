import { createSocket } from "node:dgram";
import { on, once } from "node:events";
import { bootMachine } from "@vspin/machine";
import { describe, expect, it, onTestFinished } from "vitest";
import { dice } from "../cpu/programs.fixture.ts";
import { Code, Result, wordBytes } from "../monitor/sdp.ts";
import { IpTags } from "./ip-tags.ts";
import { serveBoard } from "./server.ts";

/** An address of this process's own, so that two test runs do not meet. */
const address = `127.2.${(process.pid >> 7) & 255}.${2 * (process.pid & 127) || 1}`;
const machine = bootMachine({ machine: "spinn3" });

async function connect() {
  const server = await serveBoard({ machine, address, threads: 1 });
  const socket = createSocket("udp4");
  onTestFinished(() => Promise.all([server.close(), socket.close()]));
  await once(socket.bind(0, "127.0.0.1"), "listening");
  const inbox = on(socket, "message");
  const send = (bytes) => socket.send(bytes, 17893, address);
  let sequence = 0;
  async function ask(code, args = [0, 0, 0]) {
    const header = Buffer.from([0, 0, 0x87, 255, 0, 255, 0, 0, 0, 0]);
    send(Buffer.concat([header, wordBytes(code | (++sequence << 16), ...args)]));
    for (;;) {
      const [reply] = (await inbox.next()).value;
      if (reply.length >= 14 && reply.readUInt16LE(12) === sequence) return reply.subarray(10);
    }
  }
  return { send, ask };
}

describe("a served board", () => {
  it("lives through empty, short, oversized and random datagrams", async () => {
    const { send, ask } = await connect();
    const { word, below } = dice(2);
    for (const length of [0, 1, 9, 10, 13, 283, 5000]) send(Buffer.alloc(length, 0x87));
    for (let round = 0; round < 40; round++) {
      for (let count = 0; count < 10; count++) {
        const bytes = Buffer.from(Array.from({ length: 10 + below(273) }, word));
        // Half of them are for a chip that exists.
        send(below(2) ? bytes : bytes.fill(0, 6, 8));
      }
      expect((await ask(Code.version))[0]).toBe(Result.done);
    }
  });

  it("names a port that is taken", async () => {
    await connect();
    await expect(serveBoard({ machine, address })).rejects.toThrow(
      /17893.*another program has this UDP port/,
    );
  });

  it("keeps an IP tag until it is cleared", async () => {
    const { ask } = await connect();
    const tag = async () => (await ask(Code.ipTag, [(2 << 16) | 3, 1, 0])).subarray(4);
    await ask(Code.ipTag, [(1 << 16) | 3, 5000, 0x0100007f]);
    const set = await tag();
    expect([set.subarray(0, 4).join("."), set.readUInt16LE(10)]).toEqual(["127.0.0.1", 5000]);
    await ask(Code.ipTag, [(3 << 16) | 3, 0, 0]);
    expect((await tag()).readUInt16LE(14)).toBe(0);
  });
});

describe("an IP tag", () => {
  // No socket is involved. The addresses are from the block that is set aside for documentation.
  const targetOf = (...ip) => {
    const tags = new IpTags();
    const args = [(1 << 16) | 1, 5000, Buffer.from(ip).readUInt32LE()];
    const answer = tags.obey({ args }, { address: "192.0.2.1", port: 6000 });
    return tags.get(1)?.peer.address ?? answer;
  };

  it("leads only to loopback or to the host that set it", () => {
    expect([
      targetOf(127, 0, 0, 9),
      targetOf(192, 0, 2, 1),
      targetOf(0, 0, 0, 0),
      targetOf(192, 0, 2, 2),
    ]).toEqual(["127.0.0.9", "192.0.2.1", "192.0.2.1", Result.rejected]);
  });
});
