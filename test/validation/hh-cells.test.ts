import { readFileSync } from "node:fs";
import type { Arithmetic } from "@vspin/base";
import { describe, expect, test } from "vitest";
import { planFor, TestCore } from "../../packages/compiler/src/core.fixture.ts";
import { referencePath } from "./reference.ts";

const read = (name: string) => readFileSync(referencePath("hh-dendrite", name), "utf8");
const toSteps = (times: number[]) => times.map((ms) => Math.round(ms * 10));

/** At this area 1 nA is 1 uA/cm2. */
const UNIT_AREA = 100_000;

/** The reference stamps a spike with the first sample above threshold, a step after the board's stamp. */
function run(
  cell: string,
  arithmetic: Arithmetic,
  shared: Record<string, number>,
  steps: number,
  drive?: Drive,
) {
  const core = new TestCore(
    planFor(cell, { arithmetic, shared, ringShifts: [null, null, 11, null] }),
  ).start();
  const [spikes, triggers]: number[][] = [[], []];
  for (let step = 0; step < steps; step++) {
    drive?.(core, step);
    if (core.tick().length > 0) spikes.push(step + 1);
    if (cell === "TwoCompartment" && core.get("age") === 0) triggers.push(step);
  }
  return { spikes, triggers, output: Number(spikes.some((step) => step > 1000)) };
}

type Drive = (core: TestCore, step: number) => void;

function expectMatch(spikes: number[], wantedMs: number[], label: string): void {
  const wanted = toSteps(wantedMs);
  expect(spikes.length, label).toBe(wanted.length);
  expect(Math.max(0, ...spikes.map((step, i) => Math.abs(step - wanted[i]))), label).toBeLessThanOrEqual(1);
}

interface Scale {
  area_um2: number;
  cases: { current_nA: number; spike_times_ms: number[] }[];
}

describe.each(["s16.15", "float32", "float64"] as const)("in %s", (arithmetic) => {
  test("all 26 NEURON cases match within one step", () => {
    const scales: Scale[] = Object.values(JSON.parse(read("neuron-spikes.json")).scales);
    const cases = scales.flatMap(({ area_um2, cases }) => cases.map((one) => ({ ...one, area: area_um2 })));
    expect(cases).toHaveLength(26);
    for (const { area, current_nA, spike_times_ms } of cases) {
      const { spikes } = run("HodgkinHuxley", arithmetic, { area, i_offset: current_nA }, 20_000);
      expectMatch(spikes, spike_times_ms, `${current_nA} nA into ${area} um2`);
    }
  });

  test("a current into the dendrite computes XOR", () => {
    const outputs = JSON.parse(read("xor.json")).current.map((row: Record<string, never>) => {
      const got = run(
        "TwoCompartment",
        arithmetic,
        { i_offset_dendrite: row.density_uA_per_cm2 / 10 },
        20_000,
      );
      expect(got.triggers).toEqual(row.dcaap_trigger_steps);
      expectMatch(got.spikes, row.float64_spikes_ms, `inputs ${row.a} and ${row.b}`);
      return got.output;
    });
    expect(outputs).toEqual([0, 1, 1, 0]);
  });

  test("synapses on the dendrite compute XOR", () => {
    const xor = JSON.parse(read("xor.json"));
    const outputs = xor.synaptic.map(({ a, b }: Record<string, number>) => {
      const arrivals = new Float64Array(20_000);
      for (const step of [a ? xor.input_a_event_steps : [], b ? xor.input_b_event_steps : []].flat(2))
        arrivals[step]++;
      return run("TwoCompartment", arithmetic, {}, 20_000, (core, step) =>
        core.deliver(2, 0.02 * arrivals[step]),
      ).output;
    });
    expect(outputs).toEqual([0, 1, 1, 0]);
  });

  test("the ten firing features match", () => {
    const { features } = JSON.parse(read("fig6-features.json"));
    expect(features).toHaveLength(10);
    for (const { panel, file, model, inject_into, ...results } of features) {
      const densities = read(file)
        .trim()
        .split("\n")
        .slice(2)
        .map((row) => Number(row.split(",")[1]));
      const inDendrite = inject_into === "dendrite";
      const dendrite = { dcaap_strength: model.W_uA_per_cm2, dcaap_refractory: model.refractory_ms };
      const spikesAt = (scale: number) =>
        run(
          inDendrite ? "TwoCompartment" : "HodgkinHuxley",
          arithmetic,
          { area: UNIT_AREA, ...(inDendrite ? dendrite : {}) },
          densities.length,
          (core, step) => core.set(`injected.${Number(inDendrite)}`, scale * densities[step]),
        ).spikes;
      expectMatch(spikesAt(1), results.table_model_float64_spikes_ms, `panel ${panel}`);
      const scaled = results.with_stimulus_scaled_to_peak_10;
      if (scaled)
        expectMatch(spikesAt(10 / 11), scaled.table_model_float64_spikes_ms, `panel ${panel}, scaled`);
    }
  });
});
