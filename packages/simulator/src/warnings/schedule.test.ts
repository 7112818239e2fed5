import { parseNetwork } from "@vspin/network";
import { expect, test } from "vitest";
import { simulate } from "../index.ts";

test.for([
  [[20], false],
  [[6, 14], false],
  [[12, 8], true],
])(
  "runs of %j ms, and steps of current at 5 and 10 ms: a board replays them is %s",
  async ([runs, warns]) => {
    const parameters = { times: [5, 10], amplitudes: [1, 2] };
    const network = parseNetwork({
      populations: [{ label: "cells", size: 1, cell_type: "IF_curr_exp" }],
      current_sources: [{ type: "StepCurrentSource", population: "cells", parameters }],
      steps: runs.map((ms) => ({ op: "run", ms })),
    });
    const { warnings } = await simulate(network, { seed: 1 });
    expect(warnings.some(({ code }) => code === "board_replays_step_current")).toBe(warns);
  },
);

const RESET = "reset";
const learning = {
  type: "STDPMechanism",
  timing_dependence: { type: "SpikePairRule" },
  weight_dependence: { type: "AdditiveWeightDependence" },
};

test.for([
  [[48, RESET, 10, 10], {}, []],
  [[51, RESET, 10], {}, ["board_keeps_counters"]],
  [[51, RESET, 10], learning, []],
  [[48, RESET, 10, 10], learning, ["board_repeats_reset"]],
])("a board's resets go wrong in %j with the synapse %j: %j", async ([steps, synapse, codes]) => {
  const network = parseNetwork({
    timestep_ms: 1,
    populations: ["a", "b"].map((label) => ({ label, size: 1, cell_type: "IF_curr_exp" })),
    projections: [{ pre: "a", post: "b", connector: { type: "OneToOneConnector" }, synapse }],
    steps: steps.map((ms) => (ms === RESET ? { op: ms } : { op: "run", ms })),
  });
  const { warnings } = await simulate(network, { seed: 1 });
  expect(warnings.map(({ code }) => code).filter((code) => code.startsWith("board_"))).toEqual(codes);
});
