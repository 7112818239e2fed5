import { sum } from "@vspin/base";
import { parseNetwork } from "@vspin/network";
import { type RecordedRun, Spool, simulate } from "@vspin/simulator";
import { beforeAll, describe, expect, test } from "vitest";
import { fairShares } from "./blocks.ts";
import { rasterOf } from "./raster.ts";
import { Envelope, signalsOf } from "./signals.ts";
import { bandsOf } from "./timeline.ts";
import type { RasterBand } from "./types.ts";
import { histograms } from "./weights.ts";

const TIMES = [2, 5, 11, 12, 30];

function spikesOf({ gaps, neurons }: RasterBand): [tick: number, neuron: number][] {
  return neurons.map((neuron, i) => [sum(gaps.slice(0, i + 1)), neuron]);
}

describe("a run with a reset", () => {
  let source: RecordedRun;
  beforeAll(async () => {
    const network = parseNetwork({
      timestep_ms: 1,
      populations: [
        { label: "many", size: 20, cell_type: "SpikeSourceArray", parameters: { spike_times: TIMES } },
        { label: "cells", size: 8, cell_type: "IF_curr_exp", parameters: { i_offset: 2 } },
      ],
      record: [
        { population: "many", variables: ["spikes"] },
        { population: "cells", variables: ["v"] },
      ],
      steps: [{ op: "run", ms: 40 }, { op: "reset" }, { op: "run", ms: 20 }],
    });
    const spool = new Spool();
    source = spool.recorded(await simulate(network, { seed: 1, threads: 0, onRecording: spool.add }));
  });
  const train = [...TIMES, 42, 45, 51, 52];
  const trainOf = (band: RasterBand, neuron: number) =>
    spikesOf(band).flatMap(([tick, fired]) => (fired === neuron ? tick : []));

  test("keeps every spike that fits, on one clock", () => {
    const { raster, rasterNote } = rasterOf(bandsOf(source), 20 * train.length);
    expect(raster[0].neurons).toHaveLength(20 * train.length);
    expect(trainOf(raster[0], 19)).toEqual(train);
    expect(rasterNote).toBeUndefined();
  });

  test("thins by whole trains of evenly spaced neurons", () => {
    const { raster, rasterNote } = rasterOf(bandsOf(source), 50);
    expect([...new Set(raster[0].neurons)]).toEqual([0, 4, 8, 12, 16]);
    expect(trainOf(raster[0], 8)).toEqual(train);
    expect(rasterNote).toContain("45 of 180 recorded spikes");
  });

  test("thins within a train only where one is too much", () => {
    const { raster, rasterNote } = rasterOf(bandsOf(source), 3);
    expect(trainOf(raster[0], 0)).toEqual([2, 12, 45]);
    expect(rasterNote).toContain("many shows one in 3");
  });

  test("gives voltages their times, their unit and a mean", () => {
    const recorder = source.run.mapping.network.recorders.filter(({ variable }) => variable === "v");
    const [{ axis, ms, traces }] = signalsOf(source, recorder);
    const stored = [0, 1].flatMap((segment) =>
      [...source.run.recordings[segment][1].signals.v.values].filter((_, i) => i % 8 === 0),
    );
    expect(axis).toBe("v (mV)");
    expect(ms).toEqual([...stored.keys()]);
    expect(traces.map(({ label }) => label)).toEqual([
      "Neuron 0",
      "Neuron 2",
      "Neuron 4",
      "Neuron 6",
      "Mean of 8",
    ]);
    for (const { values } of traces) expect(values).toEqual(stored.map((v) => expect.closeTo(v, 2)));

    const [thinned] = signalsOf(source, recorder, 6 * 18);
    expect(thinned.note).toContain("the lowest and highest value of every 7 ms");
    expect(thinned.ms).toEqual(thinned.ms.toSorted((a, b) => a - b));
    expect(thinned.ms).toHaveLength(thinned.traces[0].values.length);
    expect(Math.max(...thinned.traces[0].values.map(Number))).toBeCloseTo(Math.max(...stored), 2);
  });
});

test("an envelope keeps each stretch's extremes, in their order", () => {
  const envelope = new Envelope(3);
  for (const sample of [0, 9, -1, 3, -7, 4, 5]) envelope.add(sample);
  expect(envelope.finish()).toEqual([9, -1, -7, 4, 5, 5]);
});

test("small needs are met in full, and large ones share the rest", () => {
  expect(fairShares([1000, 4, 0, 500], 104)).toEqual([50, 4, 0, 50]);
});

test("evenly spread stored weights fill every bin alike", () => {
  const { edges, counts } = histograms(
    [() => [Array.from({ length: 120 }, (_, i) => i / 4)], () => [[0.1], [0.7]]],
    1 / 4,
  );
  expect(edges.slice(0, 2)).toEqual([-0.125, 0.625]);
  expect(new Set(counts[0])).toEqual(new Set([3]));
  expect(counts[1].slice(0, 3)).toEqual([1, 1, 0]);
  expect(histograms([() => []], 1)).toEqual({ edges: [-0.5, 0.5], counts: [[0, 0]] });
});
