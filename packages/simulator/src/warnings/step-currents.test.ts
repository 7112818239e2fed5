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
