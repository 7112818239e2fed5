import { expect, test } from "vitest";
import { map, oneToOne, projection, run, total } from "../board.fixture.ts";

/** Eight sources on chip 0,0 each fire one cell on chip 3,0, three links east. */
function relay() {
  const mapping = map({
    timestep_ms: 1,
    populations: [
      {
        label: "in",
        size: 8,
        cell_type: "SpikeSourceArray",
        parameters: { spike_times: [1] },
        placement: { x: 0, y: 0 },
      },
      { label: "out", size: 8, cell_type: "IF_curr_delta", placement: { x: 3, y: 0 } },
    ],
    projections: [projection("in", "out", oneToOne, 20, 1)],
    record: [{ population: "out", variables: ["spikes"] }],
    steps: [{ op: "run", ms: 10 }],
  });
  const chip = (x) => mapping.machine.chips.findIndex((c) => c.x === x && c.y === 0);
  return { mapping, chip };
}

const fired = async (mapping) => [...(await run(mapping)).recorded[0][1].spikes.neurons];

test("packets are counted on each link and router that they pass", async () => {
  const { mapping, chip } = relay();
  const { record } = await run(mapping);
  expect(record.populations[1].spikes).toBe(8);
  expect([0, 1, 2, 3].map((x) => record.chips[chip(x)].linkPackets[0])).toEqual([8, 8, 8, 0]);
  expect(total(record.chips, "Local_Multicast_Packets")).toBe(8);
  expect(total(record.chips, "External_Multicast_Packets")).toBe(24);
});

test("a packet that matches nothing goes straight on", async () => {
  const { mapping, chip } = relay();
  mapping.tables[chip(1)] = [];
  const { record } = await run(mapping);
  expect(record.populations[1].spikes).toBe(8);
  expect(record.chips[chip(1)].provenance.default_routed_external_multicast_packets).toBe(8);
});

test("a local packet that matches nothing is lost", async () => {
  const { mapping, chip } = relay();
  mapping.tables[chip(0)] = [];
  const { record } = await run(mapping);
  expect(record.populations[1].spikes).toBe(0);
  expect(total(record.chips, "Dropped_Multicast_Packets_via_local_transmission")).toBe(8);
});

test("a corrupted entry changes the spikes", async () => {
  const { mapping, chip } = relay();
  mapping.tables[chip(2)] = [{ key: 0, mask: 0, links: 1 << 2, cores: [] }];
  expect(await fired(mapping)).toEqual([]);
});

test("the first match wins, key by key", async () => {
  const { mapping, chip } = relay();
  const key = mapping.cores[0].key + (5 << mapping.toolchain.colourBits);
  mapping.tables[chip(3)].unshift({ key, mask: 0xfffffff0, links: 0, cores: [] });
  expect(await fired(mapping)).toEqual([0, 1, 2, 3, 4, 6, 7]);
});

test("a loop in the tables ends", async () => {
  const { mapping, chip } = relay();
  mapping.tables[chip(2)] = [{ key: 0, mask: 0, links: 1 << 3, cores: [] }];
  mapping.tables[chip(1)] = [{ key: 0, mask: 0, links: 1, cores: [] }];
  expect(await fired(mapping)).toEqual([]);
});

test.each(["ideal", "board"])("a packet that arrives twice counts twice (%s timing)", async (timing) => {
  const { mapping, chip } = relay();
  const above = mapping.machine.chips.findIndex((c) => c.x === 3 && c.y === 1);
  mapping.tables[chip(2)] = [{ key: 0, mask: 0, links: 0b11, cores: [] }];
  mapping.tables[above] = [{ key: 0, mask: 0, links: 1 << 5, cores: [] }];
  const { record } = await run(mapping, { timing });
  expect(record.cores.at(-1)).toMatchObject({ packetsReceived: 16, rowsFetched: 16, synapticEvents: 16 });
});
