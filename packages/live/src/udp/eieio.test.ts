import fc from "fast-check";
import { expect, it } from "vitest";
import { bytesOf } from "../live.fixture.ts";
import { decodePacket, encodeCommand, encodeSpikes } from "./eieio.ts";
import { readInput } from "./input.ts";
import type { Input } from "./plan.ts";
import { decodeBoardMessage } from "./sdp.ts";

const injector: Input = { population: 1, label: "in", size: 300, key: 0x10000, takes: "spikes" };
const poisson: Input = { ...injector, takes: "rates" };

it("writes spikes and commands as a board does", () => {
  expect(encodeSpikes(100, [0x10005, 0x10006])).toEqual([bytesOf("0238 64000000 05000100 06000100")]);
  expect(encodeSpikes(1, new Array(130).fill(7)).map((packet) => packet[0])).toEqual([64, 64, 2]);
  expect(encodeCommand(1, "é")).toEqual(bytesOf("0140 c3a9"));
});

it.each([
  ["indices", injector, "0200 0500 0600", [{ neuron: 5 }, { neuron: 6 }]],
  ["whole keys", injector, "0108 05000100", [{ neuron: 5 }]],
  ["an upper-half prefix", injector, "01c0 0100 0500", [{ neuron: 5 }]],
  ["a lower-half prefix", injector, "0180 0001 0500", [{ neuron: 261 }]],
  ["a time for all", injector, "0138 64000000 05000100", [{ neuron: 5, tick: 100 }]],
  ["a time each", injector, "0114 0500 0700", [{ neuron: 5, tick: 7 }]],
  ["zeros at the end", injector, "0100 0500 0000 0000", [{ neuron: 5 }]],
  ["a rate", poisson, "010c 02000000 00800a00", [{ neuron: 2, rateHz: 10.5 }]],
  ["padding", injector, "0240", []],
])("reads %s", (_, input, hex, events) => {
  expect(readInput(input, bytesOf(hex))).toEqual(events);
});

it.each([
  [injector, "", /shorter/],
  [injector, "0200 0500", /4 bytes where its header calls for 6/],
  [injector, "0100 0500 0600", /6 bytes where its header calls for 4/],
  [injector, "0200 0500 2c01", /no neuron with the index or key 300/],
  [injector, "0108 05000200", /no neuron/],
  [injector, "0340", /command 3/],
  [poisson, "0100 0500", /needs a rate/],
])("refuses a malformed packet, %#", (input, hex, why) => {
  expect(readInput(input, bytesOf(hex))).toEqual({ malformed: expect.stringMatching(why) });
});

it("unwraps SDP", () => {
  expect(decodeBoardMessage(bytesOf("0000 0700 2300 0201 0000 0000"))).toEqual({
    x: 1,
    y: 2,
    p: 3,
    data: bytesOf("0000"),
  });
});

it("takes any bytes without throwing, and yields only what the board would accept", () => {
  // Random bytes seldom have the length that their header calls for, so most cases are sparse and padded.
  const sparse = fc.array(fc.oneof({ arbitrary: fc.constant(0), weight: 3 }, fc.nat(255)), { maxLength: 12 });
  const plausible = fc
    .tuple(fc.nat(3), fc.nat(255), sparse, fc.nat(40))
    .map(([count, format, body, zeros]) =>
      Buffer.from([count, format, ...body, ...new Array(zeros).fill(0)]),
    );
  const anything = fc.uint8Array({ maxLength: 300, size: "max" }).map((bytes) => Buffer.from(bytes));
  let accepted = 0;
  const property = fc.property(
    fc.oneof(plausible, anything),
    fc.constantFrom(injector, poisson),
    (bytes, input) => {
      decodeBoardMessage(bytes);
      const events = readInput(input, bytes);
      if ("malformed" in events) return true;
      accepted += events.length;
      return events.every(({ neuron, tick = 0, rateHz = 0 }) => {
        return (
          Number.isInteger(neuron + tick) &&
          Math.min(neuron, tick, rateHz) >= 0 &&
          neuron < 300 &&
          rateHz < 65536
        );
      });
    },
  );
  fc.assert(property, { seed: 1, numRuns: 4000 });
  expect(accepted).toBeGreaterThan(100);
});

it("reads back any spikes that it wrote", () => {
  const word = fc.integer({ min: 0, max: 2 ** 32 - 1 });
  const property = fc.property(word, fc.array(word, { maxLength: 200, size: "max" }), (tick, keys) => {
    const read = encodeSpikes(tick, keys).map(decodePacket);
    expect(read.flatMap((packet) => ("keys" in packet ? packet.keys : []))).toEqual(keys);
    expect(read.flatMap((packet) => ("keys" in packet ? packet.payloads : []))).toEqual(keys.map(() => tick));
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
