import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import type { LiveFrame } from "@vspin/emulator";
import { openSimulation } from "@vspin/simulator";
import { expect, it, onTestFinished, vi } from "vitest";
import { relay } from "../live.fixture.ts";
import { Feed } from "./feed.ts";
import { PageTap } from "./tap.ts";

/** Each of the first `count` spikes is one of `out`. */
function frameOf(firstTick: number, ticks: number, count: number, load = 0.5): LiveFrame {
  const spikes = Uint32Array.from(
    { length: 3 * count },
    (_, i) => [firstTick, 0, Math.floor(i / 3) % 100][i % 3],
  );
  return {
    segment: 0,
    firstTick,
    ticks,
    spikes,
    spikeCounts: Uint32Array.of(count, 0, 0),
    load: Float32Array.of(load),
  };
}

async function served() {
  const tap = await PageTap.open(relay(), { html: () => "the page" });
  const simulation = await openSimulation(relay(), { threads: 0 });
  onTestFinished(async () => void (await Promise.all([tap.close(), simulation.close()])));
  tap.attach(simulation);
  async function ask(method: string, path: string, headers = {}): Promise<IncomingMessage> {
    return (await once(request(tap.url + path, { method, headers, agent: false }).end(), "response"))[0];
  }
  return { tap, simulation, ask };
}

it("joins short frames into slices of 50 ms, and leaves pauses out of the real-time factor", () => {
  let now = 0;
  const feed = new Feed(relay(), () => now);
  now = 5000;
  feed.restartClock();
  now += 25;
  expect([feed.add(frameOf(0, 40, 1, 0.5)), feed.add(frameOf(40, 10, 2, 1))]).toEqual([false, true]);
  expect(feed.since(0)).toEqual({
    slices: [{ startMs: 0, endMs: 50, ratesHz: [0.6, 0, 0], spikes: [0, 0, 40, 0, 40, 1], thinned: false }],
    load: [0.6],
    realTimeFactor: 0.5,
  });
  expect(feed.since(1).slices).toEqual([]);
});

it("keeps a bounded window, and thins spikes but not rates", () => {
  const feed = new Feed(relay());
  for (let slice = 0; slice < 100; slice++) feed.add(frameOf(50 * slice, 50, 4000));
  const { slices } = feed.since(0);
  expect(slices).toHaveLength(40);
  expect(slices[39]).toMatchObject({ endMs: 5000, ratesHz: [800, 0, 0], thinned: true });
  expect(slices[39].spikes).toHaveLength(2 * 1500);
});

it("listens on loopback, and refuses other sites", async () => {
  const { tap, simulation, ask } = await served();
  const { origin, port, hostname } = new URL(tap.url);
  const pause = vi.spyOn(simulation, "pause");
  expect(hostname).toBe("127.0.0.1");
  const cases: [string, string, object, number][] = [
    ["GET", "", { Host: `localhost:${port}` }, 200],
    ["GET", "", { "Sec-Fetch-Site": "cross-site" }, 200],
    ["GET", "", { Host: `other.test:${port}` }, 403],
    ["GET", "events", { "Sec-Fetch-Site": "same-site" }, 403],
    ["GET", "pause", {}, 404],
    ["POST", "pause", { Origin: "http://other.test" }, 403],
    ["POST", "pause", { Origin: "http://127.0.0.1:1" }, 403],
    ["POST", "pause", { Origin: "null" }, 403],
    ["POST", "pause", { Host: `other.test:${port}`, Origin: `http://other.test:${port}` }, 403],
  ];
  for (const [method, path, headers, status] of cases) {
    expect((await ask(method, path, headers)).resume().statusCode, JSON.stringify(headers)).toBe(status);
  }
  expect(pause).not.toHaveBeenCalled();
  expect((await ask("POST", "pause", { Origin: origin })).resume().statusCode).toBe(200);
  expect(pause).toHaveBeenCalledOnce();
});

it("queues nothing for a browser that does not read, and closes all the same", async () => {
  const { tap, ask } = await served();
  const stream = (await ask("GET", "events")).on("error", () => undefined);
  const since = vi.spyOn(Feed.prototype, "since");
  const frame = frameOf(0, 50, 1500);
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  for (let slice = 0; slice < 2000; slice++) {
    tap.onFrame(frame);
    vi.advanceTimersByTime(50);
  }
  vi.runAllTimers();
  vi.useRealTimers();
  expect(since.mock.calls.length).toBeGreaterThan(0);
  expect(since.mock.calls.length).toBeLessThan(20);
  await tap.close();
  stream.destroy();
});
