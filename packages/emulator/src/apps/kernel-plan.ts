import type { Arithmetic, Timing } from "@vspin/base";
import type { KernelPlan } from "@vspin/compiler";
import type { Mapping } from "@vspin/mapper";
import {
  type CurrentSource,
  isSampled,
  type NeuronPopulation,
  receptorsOf,
  type Value,
} from "@vspin/network";
import { BANK_ENTRIES, needsOneSlot } from "../synapses/banks.ts";
import { ringShape } from "../synapses/ring.ts";

/** The core divides the step as s16.15, and rounds down. */
function substepMs(timestepMs: number, steps: number, asOnCore: boolean): number {
  return asOnCore && steps > 1
    ? Math.floor(Math.round(timestepMs * 2 ** 15) / steps) / 2 ** 15
    : timestepMs / steps;
}

/** What the kernel of a population must do on this mapping, given the parameters and sources now in force. */
export function kernelPlan(
  job: {
    mapping: Mapping;
    arithmetic: Arithmetic;
    timing?: Timing;
    exactWeights?: boolean;
    recording?: boolean;
  },
  population: number,
  parameters: Record<string, Value>,
  currentSources: CurrentSource[] = job.mapping.network.currentSources,
): KernelPlan {
  const { network, populations, toolchain } = job.mapping;
  const { model, size, stepsPerTimestep = 1 } = network.populations[population] as NeuronPopulation;
  const plan = populations[population];
  const used = new Set(network.projections.filter(({ post }) => post === population).flatMap(receptorsOf));
  const sources = currentSources.filter((source) => source.population === population);
  const recorders = network.recorders.filter((r) => job.recording && r.population === population);
  return {
    model,
    toolchain: toolchain.version,
    arithmetic: job.arithmetic,
    keepsQuirks: toolchain.keepsQuirks,
    timestepMs: substepMs(network.timestepMs, stepsPerTimestep, toolchain.keepsQuirks),
    capacity: Math.min(size, plan.neuronsPerCore),
    shared: Object.fromEntries(
      Object.entries(parameters).filter((entry): entry is [string, number] => typeof entry[1] === "number"),
    ),
    ringStride: needsOneSlot(job, population) ? BANK_ENTRIES : 1 << ringShape(plan).neuronBits,
    ringShifts: model.receptors.map((_, receptor) => (used.has(receptor) ? plan.ringShifts[receptor] : null)),
    exactWeights: job.exactWeights ?? false,
    injected: [...new Set(sources.map(({ compartment }) => compartment))].sort((a, b) => a - b),
    recorded: recorders.filter(isSampled).map(({ variable }) => variable),
  };
}
