import { CORE_KINDS } from "../core-kinds.ts";
import type { PlacedCore, PopulationPlan, Slice } from "../types.ts";
import { blocksOf, coreMemory, type Surroundings } from "./budgets.ts";
import { neuronCycles, tickCycles } from "./cycles.ts";
import { delayMemory, totalOf } from "./memory.ts";
import { recordingBytesPerTick, reservedTicks } from "./recording.ts";
import type { Survey } from "./survey.ts";

/** A core's work and needs, before it has a place. */
export interface PlannedCore extends Slice, Pick<PlacedCore, "dtcmBytes" | "tickCycles"> {
  /** SDRAM without recordings, and with those of the shortest piece that a run may be cut into. */
  fixedSdramBytes: number;
  reservedSdramBytes: number;
  recordingBytesPerTick: number;
}

export function coreCount(size: number, { neuronsPerCore, delayStages }: PopulationPlan): number {
  return Math.ceil(size / neuronsPerCore) * (delayStages > 0 ? 2 : 1);
}

/** A population's own cores, then the delay core of each. */
export function planCores(
  survey: Survey,
  index: number,
  plan: PopulationPlan,
  around: Surroundings,
): PlannedCore[] {
  const population = survey.network.populations[index];
  const perNeuron = population.kind === "neuron" ? neuronCycles(survey, population) : 0;
  const blocks = blocksOf(survey, index, plan.neuronsPerCore, around);
  const recordedTicks = reservedTicks(survey.network);
  const kinds: Slice["kind"][] = [population.kind === "neuron" ? "neuron" : "source"];
  if (plan.delayStages > 0) kinds.push("delay");

  return kinds.flatMap((kind) => {
    const { neuronsPerCore } = plan;
    const memory = CORE_KINDS[kind].repeatsSpikes
      ? delayMemory(neuronsPerCore, plan)
      : coreMemory(survey, index, neuronsPerCore, blocks);
    const [dtcmBytes, fixedSdramBytes] = [totalOf(memory.dtcm), totalOf(memory.sdram)];
    return Array.from({ length: Math.ceil(population.size / neuronsPerCore) }, (_, ordinal) => {
      const first = ordinal * neuronsPerCore;
      const last = Math.min(first + neuronsPerCore, population.size) - 1;
      const slice = { kind, population: index, first, last };
      const bytesPerTick = CORE_KINDS[kind].fires ? recordingBytesPerTick(survey, slice) : 0;
      return {
        kind,
        population: index,
        first,
        last,
        dtcmBytes,
        tickCycles: tickCycles(survey, slice, perNeuron, plan.delayStages),
        fixedSdramBytes,
        reservedSdramBytes: fixedSdramBytes + Math.ceil(bytesPerTick * recordedTicks),
        recordingBytesPerTick: bytesPerTick,
      };
    });
  });
}
