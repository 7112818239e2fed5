import { execFileSync, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { readRun } from "@vspin/simulator";
import { expect, it, onTestFinished } from "vitest";
import { decodePacket, encodeSpikes } from "../../packages/live/src/udp/eieio.ts";
import { loopbackSocket, REFLEX, startRun } from "../live.ts";
import { pythonWith } from "../python.ts";
import { scratchFolder } from "../scratch.ts";

const python = pythonWith("spynnaker", ["sPyNNaker==1!7.4.1"]);
const script = fileURLToPath(new URL("live-spinnman.py", import.meta.url));
const scratch = scratchFolder();

it("writes what SpiNNMan decodes, and reads every format that it encodes", () => {
  const keys = Array.from({ length: 70 }, (_, i) => 0xffff_0000 + i);
  const input = JSON.stringify(encodeSpikes(123_456, keys).map((packet) => packet.toString("hex")));
  const { ours, theirs } = JSON.parse(execFileSync(python, [script, "codec"], { input, encoding: "utf8" }));
  expect(ours).toEqual(
    [keys.slice(0, 64), keys.slice(64)].map((part) => {
      return { keys: part, payloads: part.map(() => 123_456), payloadsAreTimes: true };
    }),
  );
  expect(theirs).toHaveLength(36);
  for (const { hex, events } of theirs) expect(decodePacket(Buffer.from(hex, "hex")), hex).toEqual(events);
});

it("serves sPyNNaker's own live connections, from the handshake to the stop", async () => {
  const client = spawn(python, [script, "clients"], {
    cwd: scratch.folder,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const unasked = await loopbackSocket();
  onTestFinished(() => void [client.kill(), unasked.close()]);
  const lines = createInterface(client.stdout)[Symbol.asyncIterator]();
  const next = async () => JSON.parse((await lines.next()).value);

  const out = scratch.path("clients.vspin");
  const notify = (await next()).flatMap((port: number) => ["--notify", `${port}`]);
  const outputs = ["motor", "touch"].flatMap((label) => [
    "--live-output",
    `${label}@${unasked.address().port}`,
  ]);
  const run = startRun([
    REFLEX,
    "--forever",
    "--out",
    out,
    "--json",
    "--live-input",
    "touch",
    ...outputs,
    ...notify,
  ]);
  onTestFinished(() => run.kill());
  expect(await next(), "the client had its spikes").toBe(true);
  run.kill("SIGINT");
  const seen = await next();

  const { warnings } = JSON.parse((await run.ended).stdout);
  expect(warnings.filter(({ code }: { code: string }) => code.startsWith("live_"))).toEqual([]);
  expect([seen.init, seen.stopped]).toEqual([["motor", 8, -1, 1], true]);
  const { record, recordings } = await readRun(out);
  const { ticks = [], neurons = [] } = recordings[0][3].spikes ?? {};
  expect([...neurons].sort()).toEqual([1, 2, 7]);
  expect(seen.motor.sort()).toEqual(Array.from(ticks, (tick, i) => [tick, neurons[i]]).sort());
  expect(record.liveInput.events).toContainEqual(
    expect.objectContaining({ population: 0, neuron: 4, rateHz: 300.5 }),
  );
});
