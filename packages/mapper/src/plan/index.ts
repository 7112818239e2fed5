import { countOf, FitError, type Warning } from "@vspin/base";
import type { Machine, Toolchain } from "@vspin/machine";
import type { Network } from "@vspin/network";
import { timed } from "../stages.ts";
import type { MapOptions, Mapping, PopulationPlan, ProjectionPlan } from "../types.ts";
import { missingBinaryWarnings } from "./binaries.ts";
import { coreCount, type PlannedCore, planCores } from "./cores.ts";
import { delayStages } from "./delays.ts";
import { unheardProjections } from "./dynamics.ts";
import { localWarnings, soleLocalInput } from "./local.ts";
import { type Partition, partition } from "./partition.ts";
import { muteDelay, quirkWarnings } from "./quirks.ts";
import { delayedShare, rowWords } from "./rows.ts";
import { asToolchainReads, ringShifts } from "./shifts.ts";
import { type Survey, surveyNetwork } from "./survey.ts";
import { tileOf } from "./tiles.ts";
import { wordLayout } from "./word.ts";

/** The largest SpiNNaker ever built has 1,200 boards of 864 cores. */
const MOST_CORES = 1_036_800;

/** All of a mapping that depends only on the kind of machine, and not on its size or its faults. */
export interface Plan extends Pick<Mapping, "network" | "toolchain" | "populations" | "projections"> {
  cores: PlannedCore[];
  warnings: Warning[];
}

export function planNetwork(
  network: Network,
  machine: Machine,
  toolchain: Toolchain,
  options: MapOptions,
): Plan {
  refuseAbove(network.populations.reduce((sum, { size }) => sum + size / toolchain.maxNeuronsPerCore, 0));
  const { survey, shifts } = timed(options, "weights", () => {
    const survey = surveyNetwork(network, machine, toolchain);
    const read = toolchain.keepsQuirks ? asToolchainReads(survey) : survey;
    return {
      survey,
      shifts: network.populations.map((_, i) => ringShifts(read, i, toolchain.totalIncludesGain)),
    };
  });
  const slicing = timed(options, "partition", () => partition(survey, options));
  return timed(options, "delays", () => {
    const populations = slicing.neuronsPerCore.map(
      (neuronsPerCore, index): PopulationPlan => ({
        neuronsPerCore,
        ...(survey.tiles[index] && { tile: tileOf(survey, index, neuronsPerCore) }),
        ...soleLocalInput(survey, index),
        ...wordLayout(survey, index, neuronsPerCore),
        ringShifts: shifts[index],
        ...delayStages(survey, index, slicing.ringTicks),
        ...slicing.splits[index],
      }),
    );
    refuseAbove(populations.reduce((sum, plan, i) => sum + coreCount(network.populations[i].size, plan), 0));
    const projections = network.projections.map((_, index) => planProjection(survey, index, slicing));
    if (toolchain.keepsQuirks)
      for (const index of unheardProjections(survey)) projections[index].unheard = true;
    const cores = populations.flatMap((plan, index) => planCores(survey, index, plan, slicing));
    const warnings = [
      ...slicing.warnings,
      ...quirkWarnings(survey, populations, projections),
      ...missingBinaryWarnings(survey, populations),
      ...localWarnings(survey, populations),
    ];
    return { network, toolchain, populations, projections, cores, warnings };
  });
}

function planProjection(
  survey: Survey,
  index: number,
  { neuronsPerCore, ringTicks }: Partition,
): ProjectionPlan {
  const { post } = survey.network.projections[index];
  const { expected, minDelayTicks, maxDelayTicks, builtOnMachine } = survey.synapses[index];
  const mute = survey.toolchain.keepsQuirks ? muteDelay(survey, index) : undefined;
  return {
    expectedSynapses: expected,
    minDelayTicks,
    maxDelayTicks,
    delayedShare: delayedShare(survey, index, ringTicks[post]),
    ...rowWords(survey, index, neuronsPerCore[post], ringTicks[post]),
    ...(mute !== undefined && { muteDelayTicks: mute }),
    builtOnMachine,
  };
}

function refuseAbove(cores: number): void {
  if (cores <= MOST_CORES) return;
  throw new FitError(
    `The network needs at least ${countOf(cores, "core")}, and the largest SpiNNaker machine has ` +
      `${countOf(MOST_CORES, "core")}. Use fewer neurons, or more of them per core.`,
  );
}
