import { type Network, type NeuronPopulation, type Population, parseNetwork } from "@vspin/network";
import { z } from "zod";
import { count, fields, real, uint32s } from "./stored.ts";

const positive = z.int().positive();

const population = fields({
  label: z.string(),
  size: positive,
  cellType: z.string(),
  /** As counted. */
  rateHz: real,
  /** Absent for a source or a device. `units` are by recordable variable. */
  neuron: fields({ receptors: z.array(z.string()), units: z.record(z.string(), z.string()) }).optional(),
});

/** What is known of a network that the real toolchain has run: its cells may be any C code, and its wiring is drawn on the board. */
export const storedOutline = fields({
  timestepMs: z.number().positive(),
  dropLateSpikes: z.boolean(),
  populations: z.array(population),
  projections: z.array(fields({ label: z.string(), pre: count, post: count, receptor: count })),
  recorders: z.array(
    fields({ population: count, variable: z.string(), neurons: uint32s.optional(), intervalTicks: positive }),
  ),
  steps: z.array(
    z.union([
      z.object({ op: z.literal("reset") }),
      z.object({ op: z.literal("run"), ms: z.number().min(0) }),
    ]),
  ),
}).refine(
  ({ populations, projections, recorders }) =>
    projections.every(({ pre, post }) => populations[pre] && populations[post]?.neuron) &&
    recorders.every(
      ({ population, neurons }) =>
        populations[population] && (neurons ?? []).every((neuron) => neuron < populations[population].size),
    ),
);

export type Outline = z.output<typeof storedOutline>;

/** An outline in the form that profiles, exports and reports read. It has no equations or synapses, so it must not be run. */
export function outlineNetwork(outline: Outline): Network {
  const blank = parseNetwork({ populations: [{ label: "blank", size: 1, cell_type: "IF_curr_exp" }] });
  const { model } = blank.populations[0] as NeuronPopulation;
  const populations = outline.populations.map(({ neuron, rateHz, ...rest }): Population => {
    const common = { ...rest, expectedRateHz: rateHz };
    if (!neuron) return { ...common, kind: "injector" };
    const { receptors, units } = neuron;
    const receptorKinds = receptors.map((name) => (name.startsWith("inh") ? "inhibitory" : "excitatory"));
    const named = { ...model, name: rest.cellType, receptors, receptorKinds, recordable: units };
    return { ...common, kind: "neuron", model: named, parameters: {}, initialValues: {} };
  });
  const connector = { type: "FromListConnector", pre: new Uint32Array(), post: new Uint32Array() } as const;
  return {
    ...blank,
    timestepMs: outline.timestepMs,
    settings: { ...blank.settings, dropLateSpikes: outline.dropLateSpikes },
    populations,
    projections: outline.projections.map((projection) => ({ ...projection, connector, weight: 0, delay: 0 })),
    recorders: outline.recorders,
    steps: outline.steps,
    warnings: [],
  };
}

export function outlineOf(network: Network): Outline {
  return {
    timestepMs: network.timestepMs,
    dropLateSpikes: network.settings.dropLateSpikes,
    populations: network.populations.map((one) => ({
      ...{ label: one.label, size: one.size, cellType: one.cellType, rateHz: one.expectedRateHz ?? 0 },
      neuron:
        one.kind === "neuron" ? { receptors: one.model.receptors, units: one.model.recordable } : undefined,
    })),
    projections: network.projections,
    recorders: network.recorders,
    steps: network.steps.filter((step) => step.op === "run" || step.op === "reset"),
  };
}
