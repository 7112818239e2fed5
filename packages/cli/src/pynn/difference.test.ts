import { parseNetwork } from "@vspin/network";
import { openRunFile, type RunFile, simulate } from "@vspin/simulator";
import { afterAll, describe, expect, it } from "vitest";
import { scratchFolder } from "../../../../test/scratch.ts";
import { compareEngines } from "./difference.ts";

const scratch = scratchFolder();
const opened: RunFile[] = [];
afterAll(() => opened.map((file) => file.close()));

const RUN = { op: "run", ms: 20 };

/** Two sources, and a cell that hears the first from 1 ms after its spike. */
async function saved({
  times = [[5], [2, 9]],
  weight = 1,
  steps = [RUN],
  variables = ["v"],
  label = "in",
} = {}) {
  const network = parseNetwork({
    timestep_ms: 1,
    populations: [
      { label: "cell", size: 2, cell_type: "IF_curr_exp" },
      { label, size: 2, cell_type: "SpikeSourceArray", parameters: { spike_times: times } },
    ],
    projections: [
      {
        label: "link",
        pre: label,
        post: "cell",
        connector: { type: "FromListConnector", connections: [[0, 1, weight, 1]] },
      },
    ],
    record: [
      { population: "cell", variables },
      { population: label, variables: ["spikes"] },
    ],
    steps,
  });
  const out = scratch.path(`${opened.length}.vspin`);
  await simulate(network, { out, weights: true, threads: 0 });
  opened.push(openRunFile(out));
  return opened[opened.length - 1];
}

const difference = async (fast: object, arm: object) =>
  compareEngines([[await saved(fast)], [await saved(arm)]]).difference;

describe("comparing the engines", () => {
  it("counts what is equal, whatever the labels", async () => {
    expect(compareEngines([[await saved()], [await saved({ label: "other" })]])).toEqual({
      spikes: 3,
      samples: 40,
      weights: 1,
    });
  });

  it("names a spike that one engine lacks, be it the last", async () => {
    expect(await difference({}, { times: [[5], [2]] })).toBe(
      'at 9 ms, "in"[1] has a spike on the fast engine alone',
    );
    expect(await difference({}, { times: [[5], [1, 2, 9]] })).toMatch(/^at 1 ms, .* on the ARM engine alone/);
  });

  it("names the earliest difference, and not that of the first recording", async () => {
    expect(await difference({}, { weight: 2 })).toMatch(
      /^at 7 ms, "cell"\[1\]\.v is -64\.1\d+ on the fast .* -63\.2/,
    );
    expect(await difference({}, { weight: 2, times: [[5], [3, 9]] })).toMatch(/^at 2 ms, "in"\[1\]/);
  });

  it("finds a weight that left no trace in the recordings", async () => {
    const silent = { times: [[], [2]] };
    expect(await difference(silent, { ...silent, weight: 2 })).toMatch(
      /"link" is 0 to 1 with weight 1 .* weight 2 /,
    );
  });

  it("finds a recording, a length or a segment that differs", async () => {
    expect(await difference({}, { variables: ["v", "gsyn_exc"] })).toMatch(
      /records gsyn_exc on the ARM engine alone/,
    );
    expect(await difference({}, { steps: [RUN, RUN] })).toMatch(
      /runs for 20 ms on the fast engine and 40 ms/,
    );
    expect(await difference({}, { steps: [RUN, { op: "reset" }, RUN] })).toMatch(
      /are 1 on the fast engine and 2/,
    );
    expect(compareEngines([[await saved()], []]).difference).toMatch(/are 1 on the fast engine and 0/);
  });

  it("matches segments across files", async () => {
    const whole = await saved({ steps: [RUN, { op: "reset" }, RUN, { op: "reset" }] });
    expect(compareEngines([[whole], [await saved(), await saved()]]).difference).toBeUndefined();
    expect(compareEngines([[whole], [await saved(), await saved({ weight: 2 })]]).difference).toMatch(
      /^after 1 reset or new setup, at 7 ms/,
    );
  });
});
