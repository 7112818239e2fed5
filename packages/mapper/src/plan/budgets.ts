import { countOf, formatCount, quoted } from "@vspin/base";
import { isDynamic, isLocal, msOf } from "@vspin/network";
import { delayedProjections, delayStages } from "./delays.ts";
import {
  type Block,
  delayMemory,
  type Memory,
  neuronMemory,
  sourceMemory,
  splitMemory,
  totalOf,
  type Usage,
} from "./memory.ts";
import { recordingBytesPerTick, reservedTicks } from "./recording.ts";
import { LONGEST_ROW_WORDS, ROW_HEADER_WORDS, rowWords } from "./rows.ts";
import type { Split } from "./split.ts";
import type { Survey } from "./survey.ts";
import { wordLayout } from "./word.ts";

/** A budget that a core would pass: the figures, and what to do if even one neuron per core passes it. */
interface Excess {
  problem: string;
  cure: string;
}

/** How the other populations are sliced, as far as it bears on this one. By population. */
export interface Surroundings {
  ringTicks: number[];
  delayStages: number[];
  splits: Split[];
}

export type Budget = (
  survey: Survey,
  index: number,
  neurons: number,
  around: Surroundings,
) => Excess | undefined;

/** With its own ring, each target must span a ninth of the longest delay that its senders' delay cores give. */
export const delayBudget: Budget = (survey, index, neurons, { ringTicks }) => {
  const { network, toolchain, synapses } = survey;
  const ring = 2 ** wordLayout(survey, index, neurons).delayBits;
  const reach = ring * (toolchain.maxDelayStages + 1);
  const ms = (ticks: number) => `${msOf(ticks, network.timestepMs)} ms`;
  for (const own of survey.incoming[index].filter((i) => synapses[i].maxDelayTicks > ring)) {
    if (isDynamic(network.projections[own])) {
      return {
        problem:
          `projection ${quoted(network.projections[own].label)} has delays of up to ${ms(synapses[own].maxDelayTicks)}; ` +
          `synapses of its type take no delay stage, and the ring holds ${ms(ring)}`,
        cure: `Keep its delays within ${ms(ring)}, or lengthen the time step.`,
      };
    }
    const sharing = delayedProjections(survey, network.projections[own].pre, ringTicks);
    const tooLong = [own, ...sharing].find((i) => synapses[i].maxDelayTicks > reach);
    if (tooLong === undefined) continue;
    const { label } = network.projections[tooLong];
    return {
      problem:
        `projection ${quoted(label)} has delays of up to ${ms(synapses[tooLong].maxDelayTicks)}, but a ring of ` +
        `${ring} ticks and ${toolchain.maxDelayStages} delay stages reach only ${ms(reach)}`,
      cure:
        `Keep its delays within ${ms(reach)}, lengthen the time step, or relay the spikes through a population` +
        (toolchain.fixedWord ? "; toolchain 7 has longer rings." : "."),
    };
  }
  return undefined;
};

/** Row length, DTCM and SDRAM of a population's own cores, and the DTCM of its delay cores. */
export const memoryBudget: Budget = (survey, index, neurons, around) => {
  const blocks = blocksOf(survey, index, neurons, around);
  const memory = coreMemory(survey, index, neurons, blocks);
  const parts = around.splits[index].synapseCores
    ? splitMemory(survey, index, neurons, memory, 1)
    : undefined;
  const [dtcm] = (parts ? [parts.neuron.dtcm, parts.lead.dtcm] : [memory.dtcm]).sort(
    (a, b) => totalOf(b) - totalOf(a),
  );
  const stages = delayStages(survey, index, around.ringTicks);
  const { dtcmBytes, sdramBytes } = survey.hardware;
  const withRecordings = { ...memory.sdram, recordings: mostRecordingBytes(survey, index, neurons) };
  return (
    rowExcess(survey, blocks) ??
    usageExcess(
      dtcm,
      dtcmBytes,
      "a core",
      "DTCM",
      "Use a smaller cell, or fewer receptors and projections.",
    ) ??
    usageExcess(
      withRecordings,
      sdramBytes,
      "a core",
      "SDRAM",
      "Split the largest input among several targets.",
    ) ??
    usageExcess(delayMemory(neurons, stages).dtcm, dtcmBytes, "a delay core", "DTCM", "Shorten its delays.")
  );
};

export function blocksOf(survey: Survey, index: number, neurons: number, around: Surroundings): Block[] {
  const ring = 2 ** wordLayout(survey, index, neurons).delayBits;
  const withRows = survey.incoming[index].filter(
    (one) => !isLocal(survey.network.projections[one].connector),
  );
  return withRows.map((projection) => ({
    projection,
    delayStages: around.delayStages[survey.network.projections[projection].pre],
    ...rowWords(survey, projection, neurons, ring),
  }));
}

/** The toolchain gives every core of a population the room that a full one needs. */
export function coreMemory(survey: Survey, index: number, neurons: number, blocks: Block[]): Memory {
  if (survey.network.populations[index].kind !== "neuron") return sourceMemory(survey, index, neurons);
  return neuronMemory(survey, index, neurons, wordLayout(survey, index, neurons), blocks);
}

function mostRecordingBytes(survey: Survey, population: number, neurons: number): number {
  const { size } = survey.network.populations[population];
  let most = 0;
  for (let first = 0; first < size && survey.recorders[population].length > 0; first += neurons) {
    const last = Math.min(first + neurons, size) - 1;
    most = Math.max(most, recordingBytesPerTick(survey, { kind: "neuron", population, first, last }));
  }
  return most && Math.ceil(most * reservedTicks(survey.network));
}

function rowExcess({ network }: Survey, blocks: Block[]): Excess | undefined {
  for (const { projection, directRowWords, delayedRowWords } of blocks) {
    const words = Math.max(directRowWords, delayedRowWords) - ROW_HEADER_WORDS;
    if (words <= LONGEST_ROW_WORDS) continue;
    return {
      problem:
        `projection ${quoted(network.projections[projection].label)} would need rows of ` +
        `${countOf(words, "word")}, and a row holds ${LONGEST_ROW_WORDS}`,
      cure: network.projections[projection].rewiring
        ? "Lower its s_max, to which every row is padded."
        : "Merge the synapses that join the same two neurons, or divide them among several projections.",
    };
  }
  return undefined;
}

function usageExcess(
  usage: Usage,
  limit: number,
  core: string,
  memory: string,
  cure: string,
): Excess | undefined {
  if (totalOf(usage) <= limit) return undefined;
  const largest = Object.entries(usage)
    .sort(([, a], [, b]) => b - a)
    .slice(0, 3)
    .map(([name, bytes]) => `${name} ${formatCount(bytes)}`);
  return {
    problem:
      `${core} would need ${countOf(totalOf(usage), "byte")} of ${memory} (${largest.join(", ")}), ` +
      `and there are ${formatCount(limit)}`,
    cure,
  };
}
