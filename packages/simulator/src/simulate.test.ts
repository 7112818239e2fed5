import { FitError } from "@vspin/base";
import { describe, expect, it } from "vitest";
import { scratchFolder } from "../../../test/scratch.ts";
import { compareArithmetic, comparisonDocument } from "./compare.ts";
import { runDocument } from "./document.ts";
import { checkHostMemory } from "./host-memory.ts";
import { allToAll, cells, network, poisson, run, timed, VARIED } from "./networks.fixture.ts";
import { planRun } from "./plan.ts";
import { wholeRecordings } from "./recordings/whole.ts";
import { repeatOptions } from "./repeat.ts";
import { readRun } from "./run-file/reader.ts";
import { openSimulation } from "./simulate.ts";
import type { Run } from "./types.ts";

const pathOf = scratchFolder().path;
const codes = ({ warnings }: Run) => warnings.map(({ code }) => code);

describe("simulate", () => {
  it("draws a seed that repeats the run", async () => {
    const first = await run(VARIED, { seed: undefined });
    expect((await run(VARIED, { seed: first.seed })).record.spikeDigest).toBe(first.record.spikeDigest);
  });

  it("counts the same spikes when it keeps no recordings", async () => {
    const [kept, bare] = [await run(VARIED), await run(VARIED, { keepRecordings: false })];
    expect(bare.recordings).toEqual([]);
    expect(bare.record.populations[1].spikes).toBe(
      kept.recordings.reduce((sum, [, { spikes }]) => sum + Number(spikes?.ticks.length), 0),
    );
  });

  it("replaces the steps by `time`, and builds without running at 0", async () => {
    expect((await run(VARIED, { time: 7 })).record.segmentTicks).toEqual([7]);
    const built = runDocument(await run(VARIED, { time: 0 }));
    expect(built).toMatchObject({ model_ms: 0, mapping: { synapses: 84 }, host: { real_time_factor: 0 } });
    expect(JSON.stringify(built, (_, value) => (Number.isNaN(value) ? "NaN" : value))).not.toContain("NaN");
  });

  it("refuses a misspelt or impossible option", async () => {
    await expect(run(VARIED, { sede: 1 } as object)).rejects.toThrow(/Did you mean "seed"/);
    await expect(run(VARIED, { seed: 1.5 })).rejects.toThrow(/seed/);
    await expect(run(VARIED, { time: Number.POSITIVE_INFINITY })).rejects.toThrow(/needs a signal/);
  });

  it("saves what ran before a stop, and leaves out the later steps", async () => {
    const controller = new AbortController();
    const long = { ...VARIED, steps: [{ op: "run", ms: 1e7 } as const, ...VARIED.steps] };
    await run(long, {
      out: pathOf("part.vspin"),
      signal: controller.signal,
      onProgress: () => controller.abort(),
      keepRecordings: false,
    });
    const part = readRun(pathOf("part.vspin"));
    expect(part.partial).toBe(true);
    expect(codes(part)).toContain("partial_run");
    expect(part.mapping.network.steps).toEqual([{ op: "run", ms: part.modelMs }]);
    expect(part.recordings).toEqual((await run(VARIED, { time: part.modelMs })).recordings);
  });

  it("does not call a run without an end partial", async () => {
    const controller = new AbortController();
    const endless = await run(VARIED, {
      time: Number.POSITIVE_INFINITY,
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    expect(endless.modelMs).toBeGreaterThan(0);
    expect(endless.partial).toBe(false);
  });

  it("refuses a network or recordings too big for the host, with the estimate", () => {
    const big = planRun(
      network(
        {
          populations: [poisson("a", 200, 1), cells("b", 1000)],
          projections: [allToAll("a", "b", {})],
          record: [{ population: "b", variables: ["v"] }],
        },
        1000,
      ),
    );
    expect(() => checkHostMemory(big, { keepRecordings: false }, 5e5)).toThrow(/needs about 0.001\d* GB/);
    expect(() => checkHostMemory(big, {}, 5e6)).toThrow(FitError);
    expect(() => checkHostMemory(big, { keepRecordings: false }, 5e6)).not.toThrow();
  });

  it("allows exact weights wherever the choice of doubles was made", () => {
    const lone = (arithmetic: "float32" | "float64") =>
      planRun(network({ arithmetic, populations: [cells("a", 1)] }, 1), { exactWeights: true });
    expect(() => lone("float64")).not.toThrow();
    expect(() => lone("float32")).toThrow(/exactWeights: needs doubles/);
  });

  it("counts far more for a synapse that is plastic or has an exact weight", () => {
    const wired = (synapse: object) =>
      planRun(
        network(
          {
            populations: [poisson("a", 200, 1), cells("b", 100)],
            projections: [allToAll("a", "b", synapse)],
          },
          10,
        ),
      );
    const plastic = wired({
      type: "STDPMechanism",
      timing_dependence: { type: "SpikePairRule" },
      weight_dependence: { type: "AdditiveWeightDependence" },
    });
    expect(() => checkHostMemory(wired({}), {}, 1e6)).not.toThrow();
    expect(() => checkHostMemory(wired({}), { exactWeights: true }, 1e6)).toThrow(/about 0.0012\d* GB/);
    expect(() => checkHostMemory(plastic, {}, 1e6)).toThrow(/about 0.0012\d* GB/);
  });
});

describe("a simulation driven step by step", () => {
  it("gives the run that its steps would", async () => {
    const simulation = await openSimulation({ ...VARIED, steps: [] }, { seed: 1, threads: 0 });
    await simulation.step(VARIED.steps[0]);
    expect((await simulation.snapshot()).modelMs).toBe(60);
    for (const step of VARIED.steps.slice(1)) await simulation.step(step);
    expect((await simulation.finish()).recordings).toEqual((await run(VARIED)).recordings);
  });

  it("saves live input, and a repeat sends it in again", async () => {
    const populations = [
      { label: "in", size: 2, cell_type: "SpikeInjector" },
      poisson("noise", 1, 0),
      cells("out", 1),
    ];
    const live = { populations: [], frameTicks: 10, input: true };
    const wired = network({
      populations,
      projections: [allToAll("in", "out", { weight: 8 }), allToAll("noise", "out", { weight: 1 })],
    });
    const simulation = await openSimulation(wired, { seed: 1, threads: 0, live, out: pathOf("live.vspin") });
    for (const tick of [30, 7]) {
      simulation.inject(0, [1], tick);
      simulation.setRate(1, 0, 500, tick + 1);
      await simulation.step({ op: "run", ms: 50 });
      await simulation.step({ op: "reset" });
    }
    await simulation.finish();
    const saved = readRun(pathOf("live.vspin"));
    expect(saved.record.populations[0].spikes).toBe(2);
    expect((await run(saved.mapping.network, repeatOptions(saved))).record.spikeDigest).toBe(
      saved.record.spikeDigest,
    );
  });
});

describe("overload", () => {
  /** 20,000 synaptic events a ms onto one core. */
  const busy = network(
    {
      populations: [poisson("in", 200, 400), cells("out", 250)],
      projections: [allToAll("in", "out", { weight: 0.005 })],
    },
    60,
  );

  it("under board timing advises the factor of the ideal run, and that factor cures it", async () => {
    const ideal = await run(busy);
    const needed = runDocument(ideal).slippage.needed_time_scale_factor;
    const late = await run(busy, { timing: "board", out: pathOf("late.vspin") });
    expect(needed).toBeGreaterThan(1);
    expect(late.record.spikeDigest).not.toBe(ideal.record.spikeDigest);
    expect(runDocument(readRun(pathOf("late.vspin"))).slippage).toMatchObject({
      needed_time_scale_factor: needed,
      needed_is_exact: true,
    });
    const cured = await run(busy, { timing: "board", timeScale: needed });
    expect(cured.record.spikeDigest).toBe(ideal.record.spikeDigest);
    expect(cured.idealRecord).toBeUndefined();
  });

  it("is cured by fitting, whose advice holds under board timing", async () => {
    const fitted = runDocument(await run(busy, { fitRealTime: true }));
    expect(fitted.fit?.holds).toBe(true);
    const advised = runDocument(
      await run(busy, { neuronsPerCore: fitted.fit?.neurons_per_core.out, timing: "board" }),
    );
    expect(advised.slippage).toMatchObject({ overrun_cores: 0, lost_packets: 0 });
    expect(advised.spike_digest).toBe(fitted.spike_digest);
  });

  it("is reported where no fit cures it", async () => {
    const flooded = network(
      {
        populations: [poisson("in", 2000, 500), cells("out", 2)],
        projections: [allToAll("in", "out", { weight: 0.001 })],
      },
      20,
    );
    const closest = await run(flooded, { fitRealTime: true });
    expect(closest.fit?.holds).toBe(false);
    expect(codes(closest)).toContain("real_time_unreachable");
  });
});

describe("compareArithmetic", () => {
  const options = { seed: 1, threads: 0 };

  it("finds the first spike that only one side has", async () => {
    // At this scale the weight is stored as 0, so only float64 responds.
    const populations = [
      timed("in", 1000, [5]),
      cells("steady", 1, { parameters: { i_offset: 2 } }),
      cells("out", 2, { max_expected_summed_weight: 2000 }),
    ];
    const lossy = network({ populations, projections: [allToAll("in", "out", { weight: 0.02 })] }, 20);
    const comparison = await compareArithmetic(lossy, options);
    const tick = wholeRecordings(comparison.spikes.float64)[0][2].spikes?.ticks[0];
    expect(comparisonDocument(comparison)).toMatchObject({
      identical: false,
      first_difference: { tick, population: "out", neuron: 0, fired_in: "float64" },
      populations: { out: { board: { spikes: 0 } } },
    });
  });

  it("gives both sides one input, even when it draws the seed", async () => {
    const sources = network({
      populations: [poisson("in", 50, 200), cells("out", 1)],
      projections: [allToAll("in", "out", { weight: 0 })],
    });
    const { board, float64, firstDifference } = await compareArithmetic(sources, { threads: 0 });
    expect(firstDifference).toBeNull();
    expect(float64.record.spikeDigest).toBe(board.record.spikeDigest);
  });
});
