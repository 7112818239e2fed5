import { spawn } from "node:child_process";
import { once } from "node:events";
import { buildNetwork, inputEndMs } from "@vspin/network";
import type { RunDocument } from "@vspin/simulator";
import { expect, test } from "vitest";
import { command, commandJson } from "../in-process.ts";
import { scratchFolder } from "../scratch.ts";
import { VSPIN } from "../vspin.ts";

const scratch = scratchFolder();
const cells = (label: string, size: number) => ({ label, size, cell_type: "IF_curr_exp" });
const flashes = (more: object = {}) => ({
  label: "in",
  size: 2,
  cell_type: "SpikeSourceArray",
  parameters: { spike_times: [[5, 12.5], [20]] },
  ...more,
});

/** Runs without an end, and stops it once its log or its notes show that it has got past `ms`. */
async function endless(network: string, ms: number, ...flags: string[]) {
  const args = [VSPIN, "run", network, "--forever", "--json", "--live", "--threads", "1", ...flags];
  const child = spawn(process.execPath, args);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) child[name].on("data", (text) => (output[name] += text));
  const closed = once(child, "close");
  try {
    await expect.poll(() => output.stderr, { timeout: 60_000 }).toMatch(/http:\S+/);
    const url = /http:\S+/.exec(output.stderr)?.[0];
    for await (const piece of (await fetch(`${url}events`)).body ?? []) {
      const times = [
        ...Buffer.from(piece)
          .toString()
          .matchAll(/"endMs":(\d+)/g),
      ];
      if (times.some(([, time]) => Number(time) > ms)) break;
    }
    await fetch(`${url}stop`, { method: "POST" });
    await closed;
    return { run: JSON.parse(output.stdout) as RunDocument, stderr: output.stderr };
  } finally {
    child.kill("SIGKILL");
  }
}

test.each([
  ["lgn", "input=periodic", "RET", 7000],
  ["lgn", "input=poisson", "RET", 7000],
  ["basal-ganglia", "channels=1", "CtxStr", 11_000],
])("%s with %s keeps its input going in an endless run", async (name, setting, source, ms) => {
  const { run, stderr } = await endless(name, ms, "--set", setting);
  expect(run.populations[source].last_spike_ms).toBeGreaterThan(Math.max(ms, run.model_ms) - 300);
  expect(stderr).not.toContain("input_ended");
});

test("an endless run says when a user's last source has ended", async () => {
  const { run, stderr } = await endless(scratch.write("ends.json", { populations: [flashes()] }), 500);
  expect(stderr).toMatch(/note: The last source ended at 20 ms.*repeat_ms/);
  expect(run.notes.map(({ code }) => code)).toEqual(["input_ended"]);
});

test("repeat_ms plays a list again, also from a run file, and refuses rounds that overlap", async () => {
  const file = (repeat_ms: number) =>
    scratch.write("again.json", {
      timestep_ms: 1,
      populations: [flashes({ repeat_ms })],
      record: [{ population: "in", variables: ["spikes"] }],
    });
  const [first, second] = ["first.vspin", "second.vspin"].map(scratch.path);
  await commandJson("run", file(15), "--time", "52", "--out", first, "--json");
  await commandJson("run", first, "--out", second, "--json");
  expect(JSON.parse((await command("export", second)).stdout).segments[0].in.spikes).toEqual({
    0: [5, 13, 20, 28, 35, 43, 50],
    1: [20, 35, 50],
  });
  expect(await command("map", file(14))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/span 15 ms.*Raise repeat_ms/),
  });
});

const poisson = (parameters: object, cell_type = "SpikeSourcePoisson") => ({
  label: "noise",
  size: 2,
  cell_type,
  parameters,
});

test.each([
  [[cells("a", 1)], undefined],
  [[flashes(), poisson({ rate: 0 })], 20],
  [[flashes(), poisson({ rate: 1 })], undefined],
  [[flashes(), poisson({ rate: 1, start: 100, duration: [50, 70] })], 170],
  [[poisson({ rates: [5, 0], starts: [0, 300] }, "SpikeSourcePoissonVariable")], 300],
  [[flashes(), poisson({}, "SpikeInjector")], undefined],
])("the input of %j ends at %s", async (populations, ms) => {
  expect(inputEndMs(await buildNetwork({ populations } as never))).toBe(ms);
});

test("a routing table that does not fit names the file, and the projections that fill it", async () => {
  const machine = scratch.write("small.json", { extends: "spinn3", chip: { routing_entries: 4 } });
  // All on one chip, where each core of "a" sends to another core, and so needs an entry of its own.
  const pre = Array.from({ length: 7 }, (_, neuron) => neuron);
  const network = scratch.write("scattered.json", {
    timestep_ms: 1,
    neurons_per_core: 1,
    populations: [cells("a", 7), cells("b", 7), cells("c", 1)].map((one) => ({
      ...one,
      placement: { x: 0, y: 0 },
    })),
    projections: [
      { pre: "c", post: "a", connector: { type: "AllToAllConnector" }, synapse: { weight: 1 } },
      {
        pre: "a",
        post: "b",
        connector: { type: "FromListConnector", pre, post: pre },
        synapse: { weight: 1 },
      },
    ],
  });
  const { status, stderr } = await command("map", network, "--machine", machine);
  expect(stderr).toMatch(
    /scattered\.json: Chip \(0, 0\) .*its 8 entries serve the projections "a_to_b" \(7\), "c_to_a" \(1\)\./,
  );
  expect(status).toBe(3);
});

test("a user's cell that is too slow names its costliest operation", async () => {
  const membrane = {
    state: { v: -65 },
    step: ["v = v + 1 / (v - 1) + 2 / (v - 2) + 3 / (v - 3) + current"],
    on_spike: ["v = -65"],
  };
  const network = scratch.write("slow.json", {
    timestep_ms: 0.1,
    populations: [{ label: "slow", size: 64, cell_type: { extends: "IF_curr_exp", membrane } }],
  });
  expect((await command("map", network)).stderr).toMatch(
    /costliest operation is divide \(.* go to 3 divisions; multiply by/,
  );
});
