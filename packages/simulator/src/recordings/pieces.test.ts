import { readdirSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { scratchFolder } from "../../../../test/scratch.ts";
import { allToAll, cells, network, poisson, run } from "../networks.fixture.ts";
import { openRunFile, type RunFile } from "../run-file/reader.ts";
import type { Run } from "../types.ts";
import type { RecordedRun } from "./chunk-index.ts";
import { signalPieces, signalTraces } from "./signals.ts";
import { spikePieces, spikeTrains } from "./spikes.ts";
import { Spool } from "./spool.ts";
import { wholeRecordings } from "./whole.ts";

const scratch = scratchFolder();
const spool = new Spool(scratch.folder, 2000);
let whole: Run;
let file: RunFile;

beforeAll(async () => {
  const busy = network({
    neurons_per_core: 4,
    populations: [poisson("in", 30, 300), cells("out", 14)],
    projections: [allToAll("in", "out", { weight: 0.1 })],
    record: [
      { population: "in", variables: ["spikes"], sampling_interval_ms: 3 },
      { population: "out", variables: ["spikes", "gsyn_exc"] },
      { population: "out", variables: ["v"], neurons: [1, 2, 3, 4, 9, 13], sampling_interval_ms: 2 },
    ],
    steps: [{ op: "run", ms: 101 }, { op: "reset" }, { op: "run", ms: 50 }, { op: "reset" }],
  });
  whole = await run(busy, { out: scratch.path("a.vspin"), threads: 2, onRecording: spool.add });
  file = openRunFile(scratch.path("a.vspin"));
});
afterAll(() => {
  file.close();
  spool.close();
});

function* recordings() {
  for (const [segment, populations] of whole.recordings.entries()) {
    for (const recorder of whole.mapping.network.recorders) {
      const { spikes, signals } = populations[recorder.population];
      const signal = signals[recorder.variable];
      yield { segment, recorder, signal, spikes: signal ? undefined : spikes };
    }
  }
}

describe.each([
  ["a run file", (): RecordedRun => file],
  ["a spool", (): RecordedRun => spool.recorded(whole)],
])("%s", (_, source) => {
  test("holds what the run kept in memory", () => {
    expect(whole.recordings[1][1].spikes?.ticks.length).toBeGreaterThan(20);
    expect(wholeRecordings(source())).toEqual(whole.recordings);
  });

  test.each([1, 70, 1e6])("gives the same spikes in pieces of %i", (piece) => {
    for (const { segment, recorder, spikes } of recordings()) {
      if (!spikes) continue;
      const pieces = [...spikePieces(source(), segment, recorder, { piece })];
      expect(pieces.flatMap(({ ticks }) => [...ticks])).toEqual([...spikes.ticks]);
      expect(pieces.flatMap(({ neurons }) => [...neurons])).toEqual([...spikes.neurons]);
      for (const [i, { ticks }] of pieces.slice(1).entries())
        expect(ticks[0]).toBeGreaterThan(Number(pieces[i].ticks.at(-1)));
      if (segment === 0) expect(pieces.length > 1).toBe(piece < 1e6);

      const { size } = whole.mapping.network.populations[recorder.population];
      expect(Array.from(spikeTrains(source(), segment, recorder, piece), ([, ticks]) => [...ticks])).toEqual(
        Array.from({ length: size }, (_, n) => [...spikes.ticks.filter((_, i) => spikes.neurons[i] === n)]),
      );
    }
  });

  test.each([1, 30, 250, 1e6])("gives the same samples in pieces of %i", (piece) => {
    for (const { segment, recorder, signal } of recordings()) {
      if (!signal) continue;
      const { neurons, values } = signal;
      const bySample = Array.from(signalPieces(source(), segment, recorder, piece), (one) => [...one.values]);
      expect(bySample.flat()).toEqual([...values]);
      const byNeuron = Array.from(signalTraces(source(), segment, recorder, piece), ([neuron, pieces]) => [
        neuron,
        Array.from(pieces, (one) => [...one]).flat(),
      ]);
      expect(byNeuron).toEqual(
        Array.from(neurons, (neuron, at) => [
          neuron,
          [...values.filter((_, i) => i % neurons.length === at)],
        ]),
      );
    }
  });
});

test("a spool's file has no name, so nothing can leave it behind", () => {
  expect(readdirSync(scratch.folder)).toEqual(["a.vspin"]);
});
