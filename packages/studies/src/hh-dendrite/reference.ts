import { join } from "node:path";
import { parseWith, readData } from "@vspin/base";
import { z } from "zod";

/** A constant current into the soma for 2 s, and the spikes that NEURON gives for it. */
export interface NeuronCase {
  areaUm2: number;
  currentNa: number;
  count: number;
  /** Pairs of a spike's index and its time in ms. */
  known: [number, number][];
}

/** What the study compares with, beyond the claims themselves. */
export interface Reference {
  neuron: NeuronCase[];
  /** By panel: the spike times of the model in float64. */
  features?: Map<string, number[]>;
  /** By row of the truth table. */
  xor?: { triggerSteps: number[]; spikesMs: number[] }[];
  /** The arrival steps of each synapse of inputs a and b. */
  events?: number[][][];
}

/** NEURON 8.2.2, `hh` with its tables, backward Euler at 0.1 ms. By area: nA, spikes, and the first and last in ms. */
const NEURON_SUMMARY: [areaUm2: number, cases: number[][]][] = [
  [
    10_000,
    [
      [0, 0],
      [0.1, 0],
      [0.2, 0],
      [0.3, 1, 4.7],
      [0.5, 1, 3.1],
      [0.7, 115, 2.4, 1985],
      [1, 135, 1.9, 1997.3],
      [2, 170, 1.3, 1998.4],
      [3, 193, 1, 1994.4],
      [4, 212, 0.9, 1998.1],
      [6, 241, 0.7, 1992.8],
      [8, 265, 0.6, 1998.7],
      [10, 4, 0.5, 23.4],
    ],
  ],
  [
    100_000,
    [
      [1, 0],
      [2, 0],
      [4, 1, 3.6],
      [6, 2, 2.7, 22.9],
      [8, 123, 2.2, 1986.2],
      [10, 135, 1.9, 1997.3],
    ],
  ],
  [
    400 * Math.PI,
    [
      [0.1, 123, 2.2, 1990.8],
      [1, 264, 0.6, 1994.4],
      [2, 1, 0.4],
      [4, 1, 0.2],
      [6, 1, 0.2],
      [8, 1, 0.1],
      [10, 1, 0.1],
    ],
  ],
];

/** What is known without the reference files. */
export const BUILT_IN_REFERENCE: Reference = {
  neuron: NEURON_SUMMARY.flatMap(([areaUm2, cases]) =>
    cases.map(([currentNa, count, ...ends]) => ({
      areaUm2,
      currentNa,
      count,
      known: ends.map((time, end): [number, number] => [end * (count - 1), time]),
    })),
  ),
};

const numbers = z.array(z.number());
const steps = z.array(z.array(z.int().min(0))).min(1);
const neuronFile = z.object({
  scales: z.record(
    z.string(),
    z.object({
      area_um2: z.number().positive(),
      cases: z.array(z.object({ current_nA: z.number(), spike_times_ms: numbers })),
    }),
  ),
});
const featureFile = z.object({
  features: z.array(z.object({ panel: z.string(), table_model_float64_spikes_ms: numbers })),
});
const xorFile = z.object({
  current: z.array(z.object({ dcaap_trigger_steps: numbers, float64_spikes_ms: numbers })).length(4),
  input_a_event_steps: steps,
  input_b_event_steps: steps,
});

export function readReference(folder: string): Reference {
  const read = <Schema extends z.ZodType>(schema: Schema, name: string): z.infer<Schema> =>
    parseWith(schema, readData(join(folder, name)), join(folder, name));
  const { scales } = read(neuronFile, "neuron-spikes.json");
  const { features } = read(featureFile, "fig6-features.json");
  const xor = read(xorFile, "xor.json");
  return {
    neuron: Object.values(scales).flatMap(({ area_um2, cases }) =>
      cases.map(({ current_nA, spike_times_ms }) => ({
        areaUm2: area_um2,
        currentNa: current_nA,
        count: spike_times_ms.length,
        known: [...spike_times_ms.entries()],
      })),
    ),
    features: new Map(features.map((feature) => [feature.panel, feature.table_model_float64_spikes_ms])),
    xor: xor.current.map((row) => ({
      triggerSteps: row.dcaap_trigger_steps,
      spikesMs: row.float64_spikes_ms,
    })),
    events: [xor.input_a_event_steps, xor.input_b_event_steps],
  };
}
