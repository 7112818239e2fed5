import { readFileSync } from "node:fs";
import { expect } from "vitest";
import type { Exported } from "../exported.ts";
import { referencePath } from "./reference.ts";

const UNITS_PER_ONE = 32768;

interface DataFile {
  name: string;
  separator: string;
  columns: string[];
  raw_per_unit: number;
}

/** One entry of a case's `expect`. Which fields it has depends on its kind. */
export interface Check {
  kind: keyof typeof CHECKS;
  tolerance: { rtol: number; atol: number };
  population: string;
  segment: number;
  variable: string;
  file?: DataFile;
  times_ms: Record<string, number[]>;
  count: number;
  start_ms: number;
  values: number[] & Record<string, number[]>;
  neuron: number;
  at_ms: number[];
  direction: "up" | "down";
  projection: string;
  other: string;
  value: number;
}

type Sizes = Map<string, number>;

function readRows({ name, separator, columns }: DataFile): Record<string, number>[] {
  const lines = readFileSync(referencePath("hardware", name), "utf8").split("\n");
  return lines
    .filter((line) => line.trim() !== "" && !line.startsWith("#"))
    .map((line) => Object.fromEntries(line.split(separator).map((cell, i) => [columns[i], Number(cell)])));
}

function expectClose(got: number[], want: number[], { rtol, atol }: Check["tolerance"], what: string): void {
  expect(got.length, `number of ${what}`).toBe(want.length);
  const wrong = want.findIndex((value, i) => !(Math.abs(got[i] - value) <= atol + rtol * Math.abs(value)));
  expect(wrong, `${what}[${wrong}] is ${got[wrong]}, not ${want[wrong]}`).toBe(-1);
}

const spikesOf = (run: Exported, check: Check) => run.segments[check.segment][check.population].spikes;
const signalOf = (run: Exported, check: Check) =>
  run.segments[check.segment][check.population][check.variable];
const weightsOf = (run: Exported, label: string) => run.projections[label].map(([, , weight]) => weight);

function wantedSpikes(check: Check, size: number): [string | number, number[]][] {
  const everyNeuron = Array.from({ length: size }, (_, neuron) => neuron);
  if (check.file) {
    const rows = readRows(check.file);
    return everyNeuron.map((neuron) => [
      neuron,
      rows.filter((row) => row.neuron === neuron).map((row) => row.time_ms),
    ]);
  }
  const { "*": common, ...listed } = check.times_ms;
  return common ? everyNeuron.map((neuron) => [neuron, listed[neuron] ?? common]) : Object.entries(listed);
}

const CHECKS = {
  spike_times(run: Exported, check: Check, sizes: Sizes) {
    for (const [neuron, times] of wantedSpikes(check, Number(sizes.get(check.population)))) {
      expectClose(spikesOf(run, check)[neuron], times, check.tolerance, `spikes of neuron ${neuron}`);
    }
  },
  spike_count(run: Exported, check: Check) {
    expectClose([Object.values(spikesOf(run, check)).flat().length], [check.count], check.tolerance, "count");
  },
  ring_order(run: Exported, check: Check, sizes: Sizes) {
    const order = Object.entries(spikesOf(run, check))
      .flatMap(([neuron, times]) => times.map((time) => ({ neuron: Number(neuron), time })))
      .sort((a, b) => a.time - b.time)
      .map(({ neuron }) => neuron);
    expect(order.length).toBeGreaterThan(1);
    expect(order).toEqual(order.map((_, i) => i % Number(sizes.get(check.population))));
  },
  signal(run: Exported, check: Check) {
    const { interval_ms, values } = signalOf(run, check);
    const sampleAt = (ms: number) => Math.round(ms / interval_ms);
    if (check.file) {
      const { raw_per_unit } = check.file;
      const rows = readRows(check.file);
      expect(Object.values(values).flat().length, "number of samples").toBe(rows.length);
      const got = rows.map((row) => values[row.neuron][sampleAt(row.time_ms)]);
      const want = rows.map((row) => Math.round(row.value * raw_per_unit) / UNITS_PER_ONE);
      return expectClose(got, want, check.tolerance, check.variable);
    }
    for (const [neuron, want] of Object.entries<number[]>(check.values)) {
      const got = values[neuron].slice(sampleAt(check.start_ms), sampleAt(check.start_ms) + want.length);
      expectClose(got, want, check.tolerance, `${check.variable} of neuron ${neuron}`);
    }
  },
  signal_direction(run: Exported, check: Check) {
    const samples = signalOf(run, check).values[check.neuron];
    const steps = check.at_ms.map((ms) => Math.round(ms / run.timestep_ms));
    const signs = steps.map((step) => Math.sign(samples[step] - samples[step - 1]));
    expect(signs).toEqual(steps.map(() => (check.direction === "up" ? 1 : -1)));
  },
  weights(run: Exported, check: Check) {
    expectClose(weightsOf(run, check.projection), check.values, check.tolerance, "weights");
  },
  weight_sum(run: Exported, check: Check) {
    const sum = weightsOf(run, check.projection).reduce((total, weight) => total + weight, 0);
    expectClose([sum], [check.value], check.tolerance, "weight sum");
  },
  weights_equal(run: Exported, check: Check) {
    expect(weightsOf(run, check.other).length).toBeGreaterThan(0);
    expectClose(weightsOf(run, check.projection), weightsOf(run, check.other), check.tolerance, "weights");
  },
};

export function applyCheck(run: Exported, check: Check, sizes: Sizes): void {
  CHECKS[check.kind](run, check, sizes);
}
