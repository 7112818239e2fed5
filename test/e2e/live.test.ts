import { once } from "node:events";
import type { RunDocument } from "@vspin/simulator";
import { expect, it, onTestFinished } from "vitest";
import { command, commandJson } from "../in-process.ts";
import { loopbackSocket, REFLEX, startRun } from "../live.ts";
import { scratchFolder } from "../scratch.ts";

const scratch = scratchFolder();

it("runs until Ctrl-C with spikes going both ways, and the saved run replays exactly", async () => {
  const socket = await loopbackSocket();
  const out = scratch.path("live.vspin");
  const live = [
    "--live-output",
    `motor@${socket.address().port}`,
    "--live-input",
    "reply@0",
    "--live-key",
    "motor=0x70000",
  ];
  const run = startRun([REFLEX, "--forever", "--out", out, "--json", ...live]);
  onTestFinished(() => void [run.kill(), socket.close()]);
  const port = Number(await run.said(/takes spikes on 127.0.0.1:(\d+)/));
  socket.send("?", port, "127.0.0.1");
  socket.send(Buffer.from([1, 0, 3, 0]), port, "127.0.0.1");
  const [packet] = await once(socket, "message");
  expect(packet.readUInt32LE(6)).toBe(0x70003);
  run.kill("SIGINT");

  const { status, stdout } = await run.ended;
  const first = JSON.parse(stdout);
  expect(status).toBe(0);
  expect(first.live).toMatchObject({ packets: { sent: 1, received: 2, malformed: 1 }, inputs: 1 });
  expect(first.host.lateness).toBeDefined();
  const again = await commandJson<RunDocument>("run", out, "--json");
  expect([again.spike_digest, again.populations.motor.spikes]).toEqual([first.spike_digest, 1]);
});

it("does not wait for a browser, and says how to make it", async () => {
  const { status, stderr } = await command("run", REFLEX, "--live", "--time", "10");
  expect([status, stderr]).toEqual([
    0,
    expect.stringMatching(/Live page: http:\/\/127.0.0.1:.*Add --paused/s),
  ]);
});

it.each([
  ["--forever --time 5", /Give one of the two/],
  ["--paused", /Add --live/],
  ["--live-output motor@99999", /port from 1 to 65535/],
  ["--live-input reply@127.0.0.1:0", /--listen/],
  ["--live-input replies@0", /"reply"/],
  ["--live-input reply@0 --live-key reply=x", /POPULATION=KEY/],
])("refuses %s", async (flags, why) => {
  const { status, stderr } = await command("run", REFLEX, ...flags.split(" "));
  expect([status, stderr]).toEqual([2, expect.stringMatching(why)]);
});
