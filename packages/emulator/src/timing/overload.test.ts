import { describe, expect, test } from "vitest";
import { allToAll, chance, map, projection, run, total } from "../board.fixture.ts";
import { CoreSchedule } from "./core-schedule.ts";

function flood({ sources, rate, cells, connector = allToAll, weight, settings, apart }) {
  const source = { label: "in", size: sources, cell_type: "SpikeSourcePoisson", parameters: { rate } };
  return {
    timestep_ms: 1,
    settings,
    populations: [
      source,
      { label: "out", size: cells, cell_type: "IF_curr_exp", placement: apart && { x: 7, y: 7 } },
    ],
    projections: [projection("in", "out", connector, weight, 1)],
    steps: [{ op: "run", ms: 60 }],
  };
}

const heavy = { sources: 2000, rate: 100, cells: 100, weight: 0.002 };
const board = { timing: "board" };
const everyLoad = ({ cores, chips }) => [
  ...cores.map((c) => c.load),
  ...chips.flatMap((c) => [c.sdram, c.router, ...c.links]),
];

describe.each([7, 4])("20,000 events per ms onto one core, toolchain %i", (toolchain) => {
  const mapping = map(flood(heavy), { toolchain });

  test("ideal timing reports the overload and changes nothing", async () => {
    const { record } = await run(mapping);
    expect(record.cores.at(-1).load.mean).toBeGreaterThan(2);
    expect(record.lagTicks.values.at(-1)).toBeGreaterThan(60);
    expect(record.spikeDigest).toBe((await run(mapping, { timeScaleFactor: 50 })).record.spikeDigest);
  });

  test("board timing loses packets and updates, until the time scale covers the worst tick", async () => {
    const ideal = (await run(mapping)).record;
    const { record } = await run(mapping, board);
    expect(record.spikeDigest).not.toBe(ideal.spikeDigest);
    expect(total(record.cores, "Times_the_input_buffer_lost_packets")).toBeGreaterThan(0);
    const lostUpdates =
      toolchain === 7 ? "Times_the_background_queue_overloaded" : "Times_the_callback_queue_was_overloaded";
    expect(total(record.cores, lostUpdates)).toBeGreaterThan(0);
    expect(total(record.cores, "Skipped synapses") > 0).toBe(toolchain === 7);

    const needed = Math.ceil(Math.max(...everyLoad(ideal).map(({ worst }) => worst)));
    const slowed = (await run(mapping, { ...board, timeScaleFactor: needed })).record;
    expect(slowed.spikeDigest).toBe(ideal.spikeDigest);
    expect(everyLoad(slowed).every(({ overrunTicks }) => overrunTicks === 0)).toBe(true);
    const short = (await run(mapping, { ...board, timeScaleFactor: needed - 1 })).record;
    expect(everyLoad(short).some(({ overrunTicks }) => overrunTicks > 0)).toBe(true);
  });
});

test("every packet is processed, lost or still waiting", async () => {
  const { record } = await run(map(flood(heavy)), board);
  const { packetsReceived, provenance } = record.cores.at(-1);
  const sent = record.cores.reduce((sum, core) => sum + core.packetsSent, 0);
  expect(packetsReceived + provenance.Times_the_input_buffer_lost_packets + 255).toBe(sent);
});

test("dropping late spikes leaves none to be skipped", async () => {
  const { record } = await run(map(flood({ ...heavy, settings: { drop_late_spikes: true } })), board);
  expect(total(record.cores, "Number_of_late_spikes")).toBeGreaterThan(0);
  expect(total(record.cores, "Skipped synapses")).toBe(0);
});

test("a full link dumps packets, which are reinjected or, past the reinjector's room, lost", async () => {
  const mapping = map(
    flood({ sources: 40000, rate: 900, cells: 1, connector: chance(0.01), weight: 0.001, apart: true }),
  );
  mapping.network.steps = [{ op: "run", ms: 12 }];
  const { record } = await run(mapping, board);
  for (const name of ["Dropped_Multicast_Packets", "Reinjected", "Reinjection_Overflows"]) {
    expect(total(record.chips, name), name).toBeGreaterThan(0);
  }
  const capacity = mapping.machine.costs.linkPacketsPerS / 1000;
  expect(Math.max(...record.chips.flatMap((chip) => chip.linkPackets))).toBeLessThanOrEqual(
    12 * capacity + 1,
  );
  expect(Math.max(...record.chips.flatMap((chip) => chip.links.map(({ worst }) => worst)))).toBeGreaterThan(
    1,
  );
});

test("updates queue while packets take the core's time, and then catch up", () => {
  const schedule = new CoreSchedule(30);
  const begun = [0, 0, 0, 100, 100, 100].map((free) => {
    const updates = schedule.timerFires();
    schedule.tickEnds(0, free);
    return updates;
  });
  expect(begun).toEqual([1, 0, 0, 0, 3, 2]);
  expect([schedule.mostQueued, schedule.lostUpdates, schedule.cyclesLeft]).toEqual([4, 0, 0]);
});
