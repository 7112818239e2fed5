import { beforeAll, describe, expect, it } from "vitest";
import { Event } from "../../packages/arm/src/chip/packet.ts";
import { CYCLES_PER_MS } from "../../packages/arm/src/monitor/boot.ts";
import { load, recordTape } from "../arm/tape.ts";

describe("the ARM engine, on the real toolchain's binaries over two chips", () => {
  let tape: unknown;
  let usual: unknown;

  /** Each spike as its tick and its key, and all that the board counted. */
  async function run(options) {
    const board = await load(tape, { threads: 1, ...options });
    const { fabric, now } = board;
    const spikes = [];
    const add = fabric.add.bind(fabric);
    fabric.add = (event, chip, core, time, header, key, payload) => {
      if (event === Event.packet) spikes.push(`${Math.floor((time - now) / CYCLES_PER_MS)} ${key}`);
      add(event, chip, core, time, header, key, payload);
    };
    board.runTo(now + 150 * CYCLES_PER_MS);
    return { spikes: spikes.sort(), usage: board.usage() };
  }

  beforeAll(async () => {
    tape = await recordTape({ neurons: 18 * 20, perCore: 20, runMs: 200, machine: "spinn3" });
    usual = await run({});
    expect(usual.spikes.length).toBeGreaterThan(200);
    expect(usual.usage.routers[0].linkPackets.some((packets) => packets > 100)).toBe(true);
  });

  it.each([500, 100])("gives the same spikes with a window of %i cycles", async (window) => {
    expect((await run({ figures: { window } })).spikes).toEqual(usual.spikes);
  });

  it("counts the same cycles in every tick with the interpreter alone", async () => {
    expect(await run({ translates: false })).toEqual(usual);
  });

  it("counts the same when it runs every turn of the reinjectors' idle loops", async () => {
    expect(await run({ skipsIdleLoops: false })).toEqual(usual);
  });
});
