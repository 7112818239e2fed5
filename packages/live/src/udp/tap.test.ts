import { once } from "node:events";
import { openSimulation, repeatOptions, simulate } from "@vspin/simulator";
import { expect, it, onTestFinished, vi } from "vitest";
import { bytesOf, peer, relay } from "../live.fixture.ts";
import { liveOptionsOf } from "../taps.ts";
import type { UdpOptions } from "../types.ts";
import { Handshake } from "./handshake.ts";
import { Sockets } from "./sockets.ts";
import { UdpTap } from "./tap.ts";

const eventually = (check: () => void) => vi.waitFor(check, { timeout: 60_000, interval: 2 });

async function bench() {
  const { socket, port, got } = await peer();
  const inputs = ["in", "noise"].map((population) => ({ population, port: 0 }));
  const tap = await UdpTap.open(relay(), { outputs: [{ population: "out", port }], inputs });
  onTestFinished(() => tap.close());
  /** Resolves once the packet has been taken, so that no test depends on timing. */
  async function send(input: number, hex: string): Promise<void> {
    const before = tap.counts.received;
    socket.send(bytesOf(hex), tap.plan.inputs[input].port, "127.0.0.1");
    await eventually(() => expect(tap.counts.received).toBe(before + 1));
  }
  async function load() {
    const simulation = await openSimulation(relay(), { seed: 1, threads: 0, live: liveOptionsOf([tap]) });
    onTestFinished(() => simulation.close());
    tap.attach(simulation);
    return simulation;
  }
  return { tap, got, send, load };
}

it("takes spikes and rates, sends spikes, counts what it drops, and leaves a run that replays", async () => {
  const { tap, got, send, load } = await bench();
  await send(0, "0100 0100");
  const simulation = await load();
  await simulation.step({ op: "run", ms: 20 });
  await send(0, "0200 0500 0600");
  await send(0, "0138 32000000 07000100");
  await send(0, "0138 13000000 08000100");
  await send(0, "0200 0500");
  await send(1, "010c 02000000 0000f401");
  await simulation.step({ op: "run", ms: 80 });
  await tap.afterRun();
  const run = await simulation.finish();

  const { events, late } = run.record.liveInput;
  expect(events.map(({ tick, neuron, rateHz }) => [tick, neuron, rateHz])).toEqual([
    [20, 5, undefined],
    [20, 6, undefined],
    [20, 2, 500],
    [50, 7, undefined],
  ]);
  expect(late).toBe(1);
  expect(run.record.populations[2].spikes).toBeGreaterThan(10);
  expect(tap.counts).toEqual({ sent: 2, unsent: 0, received: 6, malformed: 1, early: 1, overflowed: 0 });
  expect(tap.warnings().map(({ code }) => code)).toEqual(["live_packets_malformed", "live_packets_early"]);

  const [first, , last] = run.recordings[0][0].spikes?.ticks ?? [];
  await eventually(() => expect(got).toHaveLength(2));
  expect(got).toEqual([
    bytesOf(`0238 ${first.toString(16)}000000 05000000 06000000`),
    bytesOf(`0138 ${last.toString(16)}000000 07000000`),
  ]);

  const again = await simulate(run.mapping.network, { ...repeatOptions(run), threads: 0 });
  expect(again.record.spikeDigest).toBe(run.record.spikeDigest);
});

it("stops taking input that a standing run does not read, and takes it again once it runs", async () => {
  const { tap, send, load } = await bench();
  const simulation = await load();
  const full = `ff00${"0000".repeat(255)}`;
  for (let packet = 0; packet < 400; packet++) await send(0, full);
  expect(tap.counts.overflowed).toBe(400 - Math.ceil(100_000 / 255));
  await simulation.step({ op: "run", ms: 1 });
  const { overflowed } = tap.counts;
  await send(0, full);
  expect(tap.counts.overflowed).toBe(overflowed);
});

it.each<[UdpOptions, RegExp]>([
  [{ outputs: [{ population: "nose" }] }, /"noise"/],
  [{ inputs: [{ population: "out", port: 0 }] }, /"out" takes no input/],
  [{ inputs: [{ population: "in" }] }, /Give it a port/],
  [{ inputs: [{ population: "in", port: 0 }], keys: { in: 5 } }, /taken for its neurons' indices/],
  [{ inputs: [{ population: "in", port: 0 }], keys: { in: 2 ** 32 - 1 } }, /32 bits/],
  [
    { inputs: ["in", "noise"].map((population) => ({ population, port: 0 })), keys: { noise: 0x10010 } },
    /overlap/,
  ],
])("refuses %j", async (options, why) => {
  await expect(UdpTap.open(relay(), options)).rejects.toThrow(why);
});

it("says when a port is taken", async () => {
  const { port } = await peer();
  const opening = UdpTap.open(relay(), { inputs: [{ population: "in", port }] });
  await expect(opening).rejects.toThrow(/another program is using it/);
});

it.each([true, false])(
  "tells a client of the database, start and stop in order (it confirms: %s)",
  async (confirms) => {
    const { socket, port, got } = await peer();
    const [sockets, handshake] = [new Sockets(), new Handshake(confirms ? 60_000 : 20)];
    onTestFinished(() => sockets.close());
    await handshake.add(sockets, { address: "127.0.0.1", port });
    const told = once(socket, "message");
    const started = handshake.start("db");
    const [, from] = await told;
    if (confirms) socket.send(bytesOf("0140"), from.port, from.address);
    await started;
    await handshake.stop();
    await handshake.stop();
    await eventually(() => expect(got).toEqual(["0140 6462", "0b40", "0a40"].map(bytesOf)));
    expect(handshake.warnings()).toHaveLength(confirms ? 0 : 1);
  },
);
