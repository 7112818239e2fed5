import { CORE_KINDS } from "../core-kinds.ts";
import type { PlacedCore, PopulationPlan, Slice } from "../types.ts";
import { blocksOf, coreMemory, type Surroundings } from "./budgets.ts";
import { tickCyclesOf } from "./cycles.ts";
import { delayMemory, type Memory, splitMemory, totalOf } from "./memory.ts";
import { recordingBytesPerTick, reservedTicks } from "./recording.ts";
import type { Survey } from "./survey.ts";
import { tileOrder } from "./tiles.ts";

/** A core's work and needs, before it has a place. */
export interface PlannedCore extends Slice, Pick<PlacedCore, "dtcmBytes" | "tickCycles"> {
  /** SDRAM without recordings, and with those of the shortest piece that a run may be cut into. */
  fixedSdramBytes: number;
  reservedSdramBytes: number;
  recordingBytesPerTick: number;
}

export function coreCount(
  size: number,
  { neuronsPerCore, delayStages, synapseCores = 0 }: PopulationPlan,
): number {
  return Math.ceil(size / neuronsPerCore) * ((delayStages > 0 ? 2 : 1) + synapseCores);
}

/** A population's own cores, then the delay core of each, then the synapse cores of each. */
export function planCores(
  whole: Survey,
  index: number,
  plan: PopulationPlan,
  around: Surroundings,
): PlannedCore[] {
  const survey = byPosition(whole, index, plan);
  const population = survey.network.populations[index];
  const { neuronsPerCore, synapseCores = 0 } = plan;
  const inputs = synapseCores && synapseCores + around.splits.filter(({ feeds }) => feeds === index).length;
  const tickCycles = tickCyclesOf(survey, index, plan, inputs);
  const recordedTicks = reservedTicks(survey.network);

  /** Each slice has one core of the kind for each of `memories`. */
  const coresOf = (kind: Slice["kind"], memories: Memory[]) => {
    const sizes = memories.map(({ dtcm, sdram }) => [totalOf(dtcm), totalOf(sdram)]);
    const cores: PlannedCore[] = [];
    for (let first = 0; first < population.size; first += neuronsPerCore) {
      const last = Math.min(first + neuronsPerCore, population.size) - 1;
      const slice = { kind, population: index, first, last };
      const bytesPerTick = CORE_KINDS[kind].fires ? recordingBytesPerTick(survey, slice) : 0;
      for (const [dtcmBytes, fixedSdramBytes] of sizes) {
        cores.push({
          kind,
          population: index,
          first,
          last,
          dtcmBytes,
          tickCycles: tickCycles(slice),
          fixedSdramBytes,
          reservedSdramBytes: fixedSdramBytes + Math.ceil(bytesPerTick * recordedTicks),
          recordingBytesPerTick: bytesPerTick,
        });
      }
    }
    return cores;
  };

  const memory = coreMemory(survey, index, neuronsPerCore, blocksOf(survey, index, neuronsPerCore, around));
  const parts = synapseCores > 0 ? splitMemory(survey, index, neuronsPerCore, memory, inputs) : undefined;
  return [
    coresOf(population.kind === "neuron" ? "neuron" : "source", [parts?.neuron ?? memory]),
    plan.delayStages > 0 ? coresOf("delay", [delayMemory(neuronsPerCore, plan)]) : [],
    parts ? coresOf("synapse", [parts.lead, ...Array<Memory>(synapseCores - 1).fill(parts.other)]) : [],
  ].flat();
}

/** The survey with a tiled population's recorded neurons counted as its slices count them. */
function byPosition(survey: Survey, index: number, { tile }: PopulationPlan): Survey {
  const order = tileOrder(survey.network.populations[index].shape, tile);
  if (!order) return survey;
  const recorders = survey.recorders[index].map((recorder) => ({
    ...recorder,
    neurons: recorder.neurons?.map((neuron) => order.positionOf[neuron]).sort(),
  }));
  return { ...survey, recorders: survey.recorders.with(index, recorders) };
}
