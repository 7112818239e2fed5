import { bootMachine } from "@vspin/machine";
import type { Mapping } from "@vspin/mapper";
import { expect, test } from "vitest";
import { atRate, feed, run } from "../slippage/networks.fixture.ts";
import { profileEnergy } from "./index.ts";

async function energyOf(mapping: Mapping, timeScaleFactor = 1) {
  const energy = profileEnergy(mapping, (await run(mapping, timeScaleFactor)).record, { timeScaleFactor });
  if (energy.total_joules === null) throw new Error(energy.reason);
  return energy;
}

test("joules are watts times the board's time", async () => {
  const energy = await energyOf(feed({}), 10);
  expect(energy.board_seconds).toBeCloseTo(2, 9);
  expect(energy.total_joules).toBeCloseTo((27 + energy.increment_watts) * 2, 9);
  expect(energy.toolchain?.total_joules).toBeCloseTo((26.84 + 2 * 0.034) * 2, 3);
});

test("the increment rises with load, until the cores are full", async () => {
  const watts: number[] = [];
  for (const rate of [1, 20, 60, 900])
    watts.push((await energyOf(feed({ drive: atRate(rate) }))).increment_watts);
  expect(watts).toEqual([...new Set(watts)].sort((a, b) => a - b));
  const { runWatts = 0, coreWatts = 0 } = bootMachine().power ?? {};
  expect(watts[3]).toBeLessThan(runWatts + 2 * coreWatts);
});

test("the chips add up to the increment, a chip that only routes included", async () => {
  const mapping = feed({ cells: { placement: { x: 2, y: 0 } }, machine: bootMachine({ boards: 3 }) });
  const { chips, increment, increment_watts, baseline_watts } = await energyOf(mapping);
  expect(chips.map(({ x, cores }) => `${x}: ${cores}`)).toEqual(["0: 1", "1: 0", "2: 1"]);
  const sum = chips.reduce((watts, chip) => watts + chip.increment_watts, increment.boards_watts);
  expect(sum).toBeCloseTo(increment_watts, 12);
  expect(baseline_watts).toBe(81);
});

test("recording adds to extraction, and not to loading", async () => {
  const plain = (await energyOf(feed({}))).phases;
  const recorded = (
    await energyOf(feed({ network: { record: [{ population: "cells", variables: ["v"] }] } }))
  ).phases;
  expect(plain.extraction.joules).toBe(0);
  expect(recorded.extraction.seconds).toBeCloseTo((250 * 200 * 32) / 100e6, 9);
  expect(recorded.loading.seconds).toBeCloseTo(plain.loading.seconds, 3);
});

test("a machine without power data says so", async () => {
  await expect(energyOf(feed({ machine: bootMachine({ machine: "jib2" }) }))).rejects.toThrow(
    "jib2 has no power data",
  );
});

test("at the time scale that an overloaded board needs, it is that of a run at that scale", async () => {
  const mapping = feed({ drive: atRate(900) });
  const { record, slippage } = await run(mapping);
  const timeScaleFactor = slippage.needed_time_scale_factor;
  expect(timeScaleFactor).toBeGreaterThan(2);
  const energy = profileEnergy(mapping, record, { timeScaleFactor: 1, needed: { timeScaleFactor, record } });
  const slowed = await energyOf(mapping, timeScaleFactor);
  expect(energy).toHaveProperty("at_needed_time_scale", {
    time_scale_factor: timeScaleFactor,
    board_seconds: expect.closeTo(slowed.board_seconds, 9),
    increment_watts: expect.closeTo(slowed.increment_watts, 9),
    total_joules: expect.closeTo(slowed.total_joules, 9),
  });
});
