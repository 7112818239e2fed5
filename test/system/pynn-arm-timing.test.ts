import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { RunDocument } from "@vspin/simulator";
import { beforeAll, expect, it } from "vitest";
import { onArm, toolchainPython } from "../pynn/toolchain.ts";
import { scratchFolder } from "../scratch.ts";

const SCRIPT = fileURLToPath(new URL("../pynn/busy_network.py", import.meta.url));
const SMALL = ["--machine", "spinn3", "--threads", "1"];
const scratch = scratchFolder();
beforeAll(() => void toolchainPython(), 600_000);

async function run(flags: string[], inputHz: number) {
  const summary = scratch.path(`${flags.join("")}-${inputHz}.json`);
  const { stderr } = await onArm(
    ["--seed", "1", "--summary", summary, ...flags, SCRIPT, `${inputHz}`],
    scratch.folder,
  );
  return { stderr, ...(JSON.parse(readFileSync(summary, "utf8")) as RunDocument) };
}

it("gives the same spikes, and the same cycles in every tick, on 1, 2 and 5 threads", async () => {
  const runs = await Promise.all([1, 2, 5].map((threads) => run(["--threads", `${threads}`], 40)));
  expect(runs.map(({ host }) => host.threads)).toEqual([1, 2, 5]);
  const [first, ...others] = runs.map(({ spike_digest, populations, slippage }) => ({
    spike_digest,
    populations,
    cores: slippage.cores.map(({ x, y, p, cycles_digest, worst_load }) => ({
      x,
      y,
      p,
      cycles_digest,
      worst_load,
    })),
  }));
  expect(runs[0].mapping.chips).toBeGreaterThanOrEqual(4);
  expect(first.populations["layer 3"].spikes).toBeGreaterThan(100);
  expect(new Set(first.cores.map(({ cycles_digest }) => cycles_digest)).size).toBe(first.cores.length);
  for (const other of others) expect(other).toEqual(first);
});

it("overruns and loses packets under overload, as the toolchain itself reports, and not at a larger time scale", async () => {
  const [hurried, slowed] = await Promise.all(
    [1, 10].map((scale) => run([...SMALL, "--time-scale", `${scale}`], 600)),
  );
  expect(hurried.slippage.overrun_cores).toBeGreaterThan(0);
  expect(hurried.slippage.lost_packets).toBeGreaterThan(0);
  expect(hurried.slippage.needed_time_scale_factor).toBeGreaterThan(1);
  expect(hurried.stderr).toMatch(/WARNING: .*input buffer .* lost packets/);
  expect(hurried.stderr).toMatch(/The board does not hold real time/);

  expect(slowed.slippage).toMatchObject({ time_scale_factor: 10, overrun_cores: 0, lost_packets: 0 });
  expect(slowed.stderr).not.toMatch(/lost packets/);
  expect(slowed.synaptic_events).toBeGreaterThan(hurried.synaptic_events);
});
