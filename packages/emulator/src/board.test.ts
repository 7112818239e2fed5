import { setTimeout } from "node:timers/promises";
import { InputError } from "@vspin/base";
import { parseStep } from "@vspin/network";
import { expect, onTestFinished, test } from "vitest";
import { DEFAULTS, map, mixedNetwork, oneToOne, projection, run } from "./board.fixture.ts";
import { loadBoard } from "./board.ts";

const FOR_EVER = { op: "run", ms: Number.POSITIVE_INFINITY };

const echo = {
  timestep_ms: 1,
  populations: [
    { label: "in", size: 4, cell_type: "SpikeInjector" },
    { label: "out", size: 4, cell_type: "IF_curr_delta" },
    { label: "noise", size: 2, cell_type: "SpikeSourcePoisson", parameters: { rate: 0 } },
  ],
  projections: [projection("in", "out", oneToOne, 20, 2)],
};

async function open(mapping, options) {
  const board = await loadBoard(mapping, { ...DEFAULTS, ...options });
  onTestFinished(() => board.close());
  return board;
}

test.each([0, 2])(
  "live input takes effect in its tick, and comes back in frames (%i threads)",
  async (threads) => {
    const frames = [];
    const live = { populations: [1], frameTicks: 10, input: true, onFrame: (frame) => frames.push(frame) };
    const board = await open(map(echo), { threads, live });
    board.inject(0, [3, 1], 12);
    board.setRate(2, 1, 5000, 20);
    await board.step({ op: "run", ms: 25 });
    board.inject(0, [2], 3);
    await board.step({ op: "run", ms: 1 });

    expect(frames.map(({ firstTick, ticks }) => [firstTick, ticks])).toEqual([
      [0, 10],
      [10, 10],
      [20, 5],
      [25, 1],
    ]);
    expect([...frames[1].spikes]).toEqual([14, 1, 1, 14, 1, 3]);
    expect(frames.map(({ spikeCounts }) => spikeCounts[2] > 0)).toEqual([false, false, true, true]);
    const { liveInput } = await board.record();
    expect([liveInput.late, liveInput.events.map(({ tick }) => tick)]).toEqual([1, [12, 12, 20]]);
    expect(() => board.inject(0, [4])).toThrow(/neurons 0 to 3/);
    expect(() => board.inject(1, [0])).toThrow(/SpikeInjector/);
  },
);

test("an endless run pauses, resumes and stops, having done what a run of its length does", async () => {
  let done = 0;
  const mapping = map(mixedNetwork(5));
  const board = await open(mapping, { threads: 2, onProgress: (ticks) => (done = ticks) });
  const running = board.step(FOR_EVER);
  board.pause();
  await expect.poll(() => done, { timeout: 60_000 }).toBeGreaterThan(0);
  await board.record();
  await setTimeout(20);
  const paused = done;
  await setTimeout(50);
  expect(done).toBe(paused);
  board.resume();
  await expect.poll(() => done, { timeout: 60_000 }).toBeGreaterThan(paused);
  board.stop();
  await running;

  const { stopped, segmentTicks, spikeDigest } = await board.record();
  expect([stopped, segmentTicks]).toEqual([true, [done]]);
  mapping.network.steps = [{ op: "run", ms: done }];
  expect((await run(mapping)).record.spikeDigest).toBe(spikeDigest);
});

test("current sources can be added between runs, over live state", async () => {
  const mapping = map({ ...echo, record: [{ population: "out", variables: ["v"], neurons: [0] }] });
  const current_sources = [{ type: "DCSource", parameters: { amplitude: 0.5 }, population: "out" }];
  const steps = (middle) =>
    [
      { op: "initialize", population: "out", values: { v: -55 } },
      { op: "run", ms: 5 },
      middle,
      { op: "run", ms: 5 },
    ].map((step) => parseStep(mapping.network, step, "step"));
  mapping.network.steps = steps({ op: "currents", current_sources });
  const injected = await run(mapping);
  mapping.network.steps = steps({ op: "set", population: "out", values: { i_offset: 0.5 } });
  expect(injected.recorded).toEqual((await run(mapping)).recorded);
});

test("bad input found on a worker comes back as bad input", async () => {
  const board = await open(map(echo), { threads: 2 });
  const step = board.step({ op: "initialize", population: 1, values: { v: 1e9 } });
  await expect(step).rejects.toBeInstanceOf(InputError);
});
