import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../test/scratch.ts";
import { NetworkBuilder } from "./builder.ts";
import { parseNetwork } from "./file/parse.ts";
import { buildNetwork, loadNetwork } from "./load.ts";
import { importNetworkModule } from "./module.ts";

const saved = scratchFolder().write;
const CELLS = '{ label: "a", size: 2, cell_type: "IF_curr_exp" }';

test("the builder describes what a file does", async () => {
  const builder = new NetworkBuilder({ timestepMs: 1, settings: { spikesPerSecond: 5 } });
  const a = builder.population({ label: "a", size: 2, cellType: "IF_curr_exp", initialValues: { v: -60 } });
  const [connector, synapse] = [
    { type: "FixedProbabilityConnector", p_connect: 0.5 } as const,
    { weight: 1 },
  ];
  builder.projection({ pre: a, post: "a", receptorType: "inhibitory", connector, synapse });
  builder.currentSource({ type: "DCSource", population: a }).record(a, "v", { samplingIntervalMs: 2 });
  builder.run(5).set(a, { tau_m: 5 }).reset().initialize(a, { v: -70 });
  const file = {
    timestep_ms: 1,
    settings: { spikes_per_second: 5 },
    populations: [{ label: "a", size: 2, cell_type: "IF_curr_exp", initial_values: { v: -60 } }],
    projections: [{ pre: "a", post: "a", receptor_type: "inhibitory", connector, synapse }],
    current_sources: [{ type: "DCSource", population: "a" }],
    record: [{ population: "a", variables: ["v"], sampling_interval_ms: 2 }],
    steps: [
      { op: "run", ms: 5 },
      { op: "set", population: "a", values: { tau_m: 5 } },
      { op: "reset" },
      { op: "initialize", population: "a", values: { v: -70 } },
    ],
  };
  expect(await buildNetwork(builder)).toEqual(parseNetwork(file));
});

test("a module outside any project imports vspin and its neighbours, and takes parameters", async () => {
  saved(
    "sizes.ts",
    'import { InputError } from "vspin";\nexport const twice = (n: number) => 2 * n;\nexport { InputError };',
  );
  saved("times.csv", "1\n2\n");
  const path = saved(
    "model.ts",
    `import { NetworkBuilder } from "vspin";
     import { twice } from "./sizes.ts";
     export { InputError } from "./sizes.ts";
     export default ({ size = 1 }) => {
       const network = new NetworkBuilder();
       const parameters = { spike_times: { file: "times.csv" } };
       network.population({ label: "a", size: twice(size), cellType: "SpikeSourceArray", parameters });
       return network;
     };`,
  );
  const { populations } = await loadNetwork(path, { size: 4 });
  expect(populations).toMatchObject([{ size: 8, spikeTimes: { values: Float64Array.of(1, 2) } }]);
  await expect(loadNetwork(path, { sise: 4 })).rejects.toThrow(
    '--set sise: unknown parameter "sise". Did you mean "size"?',
  );
  expect((await importNetworkModule(path)).InputError).toBe((await import("@vspin/base")).InputError);
});

test.each([
  ["a.js", `import "vspin"; export default { populations: [${CELLS}] };`],
  ["a.mjs", `import "vspin"; export default async () => ({ populations: [${CELLS}] });`],
  ["a.cjs", `require("vspin"); module.exports = () => ({ populations: [${CELLS}] });`],
  ["wide.ts", Buffer.from(`\ufeffexport default { populations: [${CELLS}] };`, "utf16le")],
  ["a.yml", `populations: [${CELLS}]`],
])("loads %s", async (name, content) => {
  expect((await loadNetwork(saved(name, content))).populations[0].size).toBe(2);
});

test.each([
  ["syntax.ts", "const a = 1;\nconst b = ;", /syntax.ts: line 2: the module failed: .*Unexpected token/],
  [
    "throws.ts",
    "type A = 1;\n\nexport default () => {\n  missing();\n};",
    /throws.ts: line 4: .*missing is not defined/,
  ],
  ["imports.ts", 'import "./absent.ts";', /imports.ts.*Cannot find module '.\/absent.ts'/],
  ["bare.ts", "export const a = 1;", /exports no network/],
  ["forgets.ts", "export default () => {};", /function returned no network/],
  ["script.py", "", /vspin pynn/],
])("explains %s", async (name, content, message) => {
  await expect(loadNetwork(saved(name, content))).rejects.toThrow(message);
});

test.each(["ring.yaml", "currents.json", "balanced.ts"])(
  "examples/%s loads without warnings",
  async (name) => {
    const path = fileURLToPath(new URL(`../../../examples/${name}`, import.meta.url));
    expect((await loadNetwork(path)).warnings).toEqual([]);
    await expect(loadNetwork(path, { colour: 1 })).rejects.toThrow("--set colour");
  },
);
