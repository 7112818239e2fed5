import { expect, it } from "vitest";
import { relay } from "./live.fixture.ts";
import { type LiveRunOptions, simulateLive } from "./simulate-live.ts";

const quick = { threads: 0, paced: false };

it("closes a loop through callbacks until it is stopped, and keeps no recordings without an end", async () => {
  const heard: number[] = [];
  const run = await simulateLive(relay(), {
    ...quick,
    time: Number.POSITIVE_INFINITY,
    onStart: (control) => control.inject("in", [0], 10),
    onSpikes: {
      out({ neurons }, control) {
        heard.push(...neurons);
        if (heard.length === 5) control.stop();
        else control.inject("in", [heard.length]);
      },
    },
  });
  expect(heard).toEqual([0, 1, 2, 3, 4]);
  expect(run.record.liveInput.events).toHaveLength(5);
  expect([run.partial, run.recordings]).toEqual([false, []]);
});

it("is paced by default, and warns of late input", async () => {
  const run = await simulateLive(relay(), {
    threads: 0,
    time: 20,
    onStart: (control) => control.inject("in", [0], 0),
    onSpikes: { in: (_, control) => control.inject("in", [1, 2], 0) },
  });
  expect(run.settings.paced).toBe(true);
  expect(run.warnings.find(({ code }) => code === "live_input_late")?.message).toMatch(/^2 live inputs/);
});

it.each<[LiveRunOptions, RegExp]>([
  [{ onSpikes: { ou: () => 0 } }, /"out"/],
  [{ onspikes: {} } as LiveRunOptions, /onSpikes/],
  [{ outputs: [{ population: "out", port: 70_000 }] }, /port/],
  [{ onStart: (control) => control.inject("in", [100]) }, /neurons 0 to 99/],
  [{ onStart: (control) => control.portOf("in") }, /has no port/],
  [{ time: Number.POSITIVE_INFINITY, onStart: () => Promise.reject(new Error("my own")) }, /my own/],
])("ends with the caller's mistake, %#", async (options, why) => {
  await expect(simulateLive(relay(), { ...quick, ...options })).rejects.toThrow(why);
});
