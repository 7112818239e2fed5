import { toolchainOf } from "@vspin/machine";
import { expect, it } from "vitest";
import { cells, networkOf } from "../networks.fixture.ts";
import { allocateKeys } from "./keys.ts";
import type { Net } from "./nets.ts";

/** One net of 256-neuron cores for each number of senders. */
function keysFor(senders: number[]) {
  const network = networkOf({ populations: [cells("a", 1)] });
  const plan = {
    neuronsPerCore: 256,
    neuronBits: 8,
    typeBits: 1,
    delayBits: 1,
    ringShifts: [],
    delayStages: 0,
    stageTicks: 0,
  };
  const nets = senders.map(
    (count): Net => ({
      population: 0,
      kind: "neuron",
      firstCore: 0,
      firstSender: 0,
      shared: [],
      own: Array(count),
      packetsPerS: [],
    }),
  );
  return allocateKeys(
    { network, toolchain: toolchainOf(7), populations: [plan], projections: [], cores: [] },
    nets,
  );
}

it("gives every population a zone as wide as the widest needs", () => {
  expect(keysFor([1, 5, 2]).map(({ base }) => base)).toEqual([0, 0x8000, 0x10000]);
});

it("packs the blocks where equal zones would pass 32 bits", () => {
  expect(keysFor([1, 2 ** 19, 2]).map(({ base }) => base)).toEqual([0x80002000, 0, 0x80000000]);
});

it("refuses more keys than there are", () => {
  expect(() => keysFor([2 ** 19, 2 ** 19, 1])).toThrow(/needs 33 key bits.*"a" alone takes 31/);
});
