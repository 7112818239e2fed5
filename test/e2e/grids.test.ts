import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { gridNetwork, TILES } from "../../packages/emulator/src/grid.fixture.ts";
import { command, commandJson } from "../in-process.ts";
import { scratchFolder } from "../scratch.ts";

const scratch = scratchFolder();

it("a run on grids is saved, repeats itself, and is exported and reported", async () => {
  const [saved, page] = ["run.vspin", "report.html"].map(scratch.path);
  const network = scratch.write("network.json", JSON.stringify(gridNetwork(TILES)));
  const first = await commandJson("run", "--json", network, "--threads", "1", "--out", saved, "--weights");
  const again = await commandJson("run", "--json", saved, "--threads", "1");
  expect(again.spike_digest).toBe(first.spike_digest);

  const exported = JSON.parse((await command("export", saved, "--format", "json", "--weights")).stdout);
  expect(exported.segments[0].clock.spikes[7]).toEqual([7, 54]);
  expect([exported.projections.eye_to_edges, exported.projections.clock_to_mixed.length]).toEqual([[], 24]);
  expect((await command("report", saved, "--out", page)).status).toBe(0);
  expect(readFileSync(page, "utf8")).toContain("verdict");
});

it("the load that is estimated of a convolution is near the one that is counted", async () => {
  const grid = { size: 64 * 64, shape: [64, 64], neurons_per_core: [16, 16] };
  const kernel_weights = Array(5).fill([0.01, 0.01, -0.01, 0.01, 0.01]);
  const file = {
    timestep_ms: 1,
    populations: [
      { label: "eye", ...grid, cell_type: "SpikeSourcePoisson", parameters: { rate: 40 } },
      { label: "edges", ...grid, cell_type: "IF_curr_exp", expected_rate_hz: 0 },
    ],
    projections: [
      { pre: "eye", post: "edges", connector: { type: "ConvolutionConnector", kernel_weights, padding: 2 } },
    ],
    steps: [{ op: "run", ms: 200 }],
  };
  const network = scratch.write("layer.json", JSON.stringify(file));
  const documents = [
    await commandJson("map", "--json", network),
    await commandJson("run", "--json", network, "--seed", "1"),
  ];
  const [estimated, counted] = documents.map(({ slippage }) =>
    Math.max(...slippage.cores.filter(({ kind }) => kind === "neuron").map((core) => core.mean_load)),
  );
  expect(estimated / counted).toBeCloseTo(1, 1);
});
