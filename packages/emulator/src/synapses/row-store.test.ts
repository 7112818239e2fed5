import { expect, test } from "vitest";
import { chance, DEFAULTS, map, mixedNetwork, projection, run } from "../board.fixture.ts";
import { jobOf } from "../board.ts";
import { Arena } from "../engine/arena.ts";
import { Fabric } from "../fabric/fabric.ts";
import { Blocks } from "./blocks.ts";
import { storeRows } from "./row-store.ts";

test("rows are the same whether their words are held or drawn twice", () => {
  const mapping = map(mixedNetwork(), { neuronsPerCore: 100 });
  const [held, redrawn] = [Number.POSITIVE_INFINITY, 0].map((mostHeld) => {
    const cores = [...mapping.cores.keys()];
    const setup = { ...jobOf(mapping, DEFAULTS), arena: new Arena(2 ** 16), cores, slotOf: cores };
    const fabric = new Fabric(mapping);
    const blocks = new Blocks(setup, fabric);
    const store = storeRows({ setup, fabric, blocks }, blocks.sources, mostHeld);
    const words = setup.arena.u32.slice(0, Math.max(...store.ends));
    return { store, words, records: blocks.sources.map(({ quantiser }) => quantiser.record) };
  });
  expect(held.words.length).toBeGreaterThan(4000);
  expect(redrawn).toEqual(held);
});

test("more neurons than one bank holds get their own input", async () => {
  const mapping = map({
    timestep_ms: 1,
    populations: [
      { label: "in", size: 1, cell_type: "SpikeSourceArray", parameters: { spike_times: [1] } },
      { label: "out", size: 70_000, cell_type: "IF_curr_delta" },
    ],
    projections: [projection("in", "out", chance(0.01), 20, 2)],
    record: [{ population: "out", variables: ["spikes"] }],
    steps: [{ op: "run", ms: 6 }],
  });
  const { recorded, connections } = await run(mapping);
  expect(connections[0].post.at(-1)).toBeGreaterThan(2 ** 16);
  expect(recorded[0][1].spikes.neurons).toEqual(connections[0].post);
});
