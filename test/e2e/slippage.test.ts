import { readFileSync } from "node:fs";
import { type NetworkFile, parseNetwork } from "@vspin/network";
import { type RunOptions, runDocument, simulate } from "@vspin/simulator";
import { describe, expect, test } from "vitest";
import { command } from "../in-process.ts";
import { scratchFolder } from "../scratch.ts";
import { vspin } from "../vspin.ts";

const scratch = scratchFolder();

/** 200 sources onto all of 250 cells, which also excite each other: 20,000 events per ms at 400 Hz. */
function network(rate: number, size = 250): NetworkFile {
  return {
    timestep_ms: 1,
    populations: [
      { label: "drive", size: 200, cell_type: "SpikeSourcePoisson", parameters: { rate } },
      { label: "cells", size, cell_type: "IF_curr_exp" },
    ],
    projections: [
      {
        pre: "drive",
        post: "cells",
        connector: { type: "FixedProbabilityConnector", p_connect: 1 },
        synapse: { weight: 0.004, delay: 1 },
      },
      {
        pre: "cells",
        post: "cells",
        connector: { type: "FixedProbabilityConnector", p_connect: 0.05 },
        synapse: { weight: 0.01, delay: 40 },
      },
    ],
    steps: [{ op: "run", ms: 300 }],
  };
}

async function report(file: NetworkFile, options: RunOptions = {}) {
  return runDocument(await simulate(parseNetwork(file), { seed: 1, threads: 0, ...options }));
}

test("a nearly idle network never overruns", async () => {
  const { slippage } = await report(network(1), { timing: "board" });
  expect(slippage).toMatchObject({
    needed_time_scale_factor: 1,
    overrun_cores: 0,
    lost_packets: 0,
    causes: [],
  });
});

test("20,000 events per ms overrun a core, and the advised factor restores the ideal spikes", async () => {
  const ideal = await report(network(400));
  expect(ideal.synaptic_events / ideal.model_ms).toBeGreaterThan(19_500);
  expect(ideal.slippage).toMatchObject({ overrun_cores: 1, lost_packets: 0 });

  const overloaded = await report(network(400), { timing: "board" });
  expect(overloaded.spike_digest).not.toBe(ideal.spike_digest);
  expect(overloaded.slippage.lost_packets).toBeGreaterThan(0);
  const timeScale = overloaded.slippage.needed_time_scale_factor;
  expect(timeScale).toBe(ideal.slippage.needed_time_scale_factor);

  const cured = await report(network(400), { timing: "board", timeScale });
  expect(cured.spike_digest).toBe(ideal.spike_digest);
  expect(cured.slippage).toMatchObject({ overrun_cores: 0, lost_packets: 0 });
});

test("board time is the same on any number of threads", async () => {
  const [one, three] = await Promise.all(
    [1, 3].map((threads) => report(network(400, 700), { threads, time: 100 })),
  );
  expect(one.slippage.overrun_cores).toBe(3);
  expect([three.slippage, three.energy]).toEqual([one.slippage, one.energy]);
});

test("the terminal names the core, the losses and the cure", () => {
  const { stdout, stderr } = vspin([
    "run",
    scratch.write("storm.json", network(400)),
    "--seed",
    "1",
    "--timing",
    "board",
  ]);
  expect(stdout).toMatch(/does not hold real time: 1 core overruns.*--time-scale \d/);
  expect(stdout).toMatch(/packets lost, to a full input buffer: at cells \(0,0,\d\)/);
  expect(stdout).toMatch(/27 W idle \+ 0\.\d+ W \(estimated, \+-40%\)/);
  expect(stderr.match(/\[overload_\w+\]/g)).toHaveLength(1);
});

describe("a fractional time scale in a network file", () => {
  const idle = (time_scale_factor: number, size: number): NetworkFile => ({
    time_scale_factor,
    populations: [{ label: "cells", size, cell_type: "IF_curr_exp" }],
    steps: [{ op: "run", ms: 10 }],
  });

  test("is cured by the smallest whole one, which the flag takes", async () => {
    const path = scratch.write("over.json", idle(1.5, 180));
    const { stdout, stderr } = await command("map", path);
    expect(stdout).toMatch(/does not hold time scale 1\.5: .*It needs --time-scale 2\./);
    expect(stderr).toMatch(/Use --time-scale 2,/);
    expect((await command("map", path, "--time-scale", "2")).stdout).toMatch(/holds time scale 2:/);
  });

  test("is judged by the load, in the terminal and on the page", async () => {
    const page = scratch.path("fits.html");
    const { stdout } = await command("run", scratch.write("fits.json", idle(2.5, 256)), "--report", page);
    expect(stdout).toMatch(/The board holds time scale 2\.5: the busiest tick takes 81%/);
    expect(stdout).not.toMatch(/busiest cores/);
    expect(readFileSync(page, "utf8")).toContain("No, but holds time scale 2.5");
  });

  test("can be fitted", async () => {
    const { fit, slippage, warnings } = await report(idle(1.5, 256), { fitRealTime: true });
    expect(fit).toMatchObject({ holds: true, neurons_per_core: { cells: expect.any(Number) } });
    expect(slippage).toMatchObject({ overrun_cores: 0, needed_time_scale_factor: 2 });
    expect(warnings.map(({ code }) => code)).not.toContain("real_time_unreachable");
  });
});
