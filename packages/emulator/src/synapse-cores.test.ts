import { describe, expect, test } from "vitest";
import { allToAll, map, mixedNetwork, oneToOne, projection, run, total } from "./board.fixture.ts";

/** The mixed network, with a Poisson source for each excitatory neuron. */
function withSynapseCores(count) {
  const network = mixedNetwork();
  network.populations.push({
    label: "beside",
    size: 150,
    cell_type: "SpikeSourcePoisson",
    parameters: { rate: 900 },
  });
  network.projections.push(projection("beside", "E", oneToOne, 0.02, 1));
  for (const population of network.populations.slice(2, 4)) population.synapse_cores = count;
  network.steps = [{ op: "run", ms: 150 }, { op: "reset" }, { op: "run", ms: 50 }];
  return map(network, { neuronsPerCore: 40 });
}

const sumOf = (mapping, { record }, kind, field) =>
  record.cores.reduce((sum, core, index) => sum + (mapping.cores[index].kind === kind ? core[field] : 0), 0);

describe.each([1, 3])("%i synapse cores for each slice", (count) => {
  const [combined, split] = [withSynapseCores(0), withSynapseCores(count)];

  test("change no spike, voltage or weight, and take over every row", async () => {
    const [before, after] = [await run(combined), await run(split)];
    expect(after.record.spikeDigest).toBe(before.record.spikeDigest);
    expect(after.recorded).toEqual(before.recorded);
    expect(after.connections).toEqual(before.connections);
    expect(after.record.synapticEvents).toBe(before.record.synapticEvents);

    const beside = after.record.populations[4].spikes;
    expect(beside).toBeGreaterThan(20_000);
    expect(sumOf(split, after, "neuron", "packetsReceived")).toBe(0);
    expect(sumOf(split, after, "neuron", "synapticEvents")).toBe(beside);
    expect(sumOf(split, after, "synapse", "rowsFetched")).toBe(
      sumOf(combined, before, "neuron", "rowsFetched") - beside,
    );
    const ofE = after.record.cores.filter(
      (_, index) => split.cores[index].kind === "synapse" && split.cores[index].population === 2,
    );
    expect(ofE.map(({ rowsFetched }) => rowsFetched > 0)).toEqual(Array(4 * count).fill(true));
  });

  test("give one record on any threads, and under board timing", async () => {
    const slow = { timeScaleFactor: 100 };
    const inline = await run(split, slow);
    expect((await run(split, { ...slow, threads: 3 })).record).toEqual(inline.record);
    const plain = await run(split, { ...slow, timing: "board" });
    for (const core of plain.record.cores) delete core.provenance.Max_filled_size_input_buffer;
    expect(plain.record).toEqual(inline.record);
  });
});

test("an overloaded synapse core loses packets and holds up no update, and enough of them lose none", async () => {
  const storm = async (synapse_cores) => {
    const mapping = map({
      timestep_ms: 1,
      populations: [
        {
          label: "drive",
          size: 1024,
          neurons_per_core: 128,
          cell_type: "SpikeSourcePoisson",
          parameters: { rate: 60 },
        },
        { label: "cells", size: 250, cell_type: "IF_curr_exp", synapse_cores },
      ],
      projections: [projection("drive", "cells", allToAll, 0.001, 1)],
      steps: [{ op: "run", ms: 40 }],
    });
    const { cores } = (await run(mapping, { timing: "board" })).record;
    const late = mapping.cores.filter((_, index) => cores[index].load.overrunTicks > 0);
    return { late: late.map(({ kind }) => kind), lost: total(cores, "Times_the_input_buffer_lost_packets") };
  };
  const one = await storm(1);
  expect(one.late).toEqual(["synapse"]);
  expect(one.lost).toBeGreaterThan(1000);
  expect(await storm(8)).toEqual({ late: [], lost: 0 });
});
