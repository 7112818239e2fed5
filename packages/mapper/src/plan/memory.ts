import { quoted, sum } from "@vspin/base";
import { plasticityDemand } from "@vspin/compiler";
import type { NeuronPopulation } from "@vspin/network";
import type { RowWords } from "../types.ts";
import type { DelayStages } from "./delays.ts";
import { rewiringBytes, waitingChangeBytes } from "./dynamics.ts";
import { localBytes } from "./local.ts";
import { spikeLists } from "./rates.ts";
import { sampleBytes } from "./recording.ts";
import type { Survey } from "./survey.ts";
import { bitsFor, type WordLayout } from "./word.ts";

/** An estimate for what every program keeps in DTCM: stacks, static data and the runtime's queues. */
const RUNTIME_BYTES = 4096;
/** An estimate for every core's system, provenance and recording headers in SDRAM. */
const HEADER_BYTES = 1024;
/** To build and reset its neurons itself, a core of sPyNNaker 7.4.1 reserves about this many times their size. */
const BUILDER_COPIES = 8;
const POPULATION_ENTRY_BYTES = 20;
const ADDRESS_BYTES = 4;
/** One row is processed while the next arrives. */
const ROW_BUFFERS = 2;
const DELAY_INPUT_BYTES = 256 * 4;
/** Start, end, next change, path, rate, its two constants and the countdown. */
const POISSON_SOURCE_BYTES = 32;
/** Rate, start and duration. */
const POISSON_RATE_BYTES = 12;

/** What stays on a neuron core that has synapse cores. */
const NEURONS_OWN = [
  "neuron state and parameters",
  "lookup tables",
  "recording buffers",
  "neurons and tables",
];

/** Bytes by what they hold, so that a message can say what fills the memory. */
export type Usage = Record<string, number>;

/** What one core takes, apart from its recordings in SDRAM. */
export interface Memory {
  dtcm: Usage;
  sdram: Usage;
}

/** One incoming projection, as its target's cores store it. */
export interface Block extends RowWords {
  projection: number;
  delayStages: number;
}

export function totalOf(usage: Usage): number {
  return Math.ceil(sum(Object.values(usage)));
}

export function neuronMemory(
  survey: Survey,
  index: number,
  neurons: number,
  word: WordLayout,
  blocks: Block[],
): Memory {
  const { network, toolchain } = survey;
  const { model } = network.populations[index] as NeuronPopulation;
  const cell = survey.demandOf(model);
  const neuronBytes = neurons * cell.dtcmBytesPerNeuron;
  const tableBytes = populationTableBytes(survey, blocks);
  const longestRow = blocks.reduce(
    (most, block) => Math.max(most, block.directRowWords, block.delayedRowWords),
    0,
  );
  const rewiring = rewiringBytes(survey, index, neurons);
  const local = localBytes(survey, index, neurons);
  return {
    dtcm: {
      "neuron state and parameters": neuronBytes,
      "lookup tables": cell.dtcmTableBytes,
      "population table": tableBytes,
      runtime: RUNTIME_BYTES,
      "ring buffers": 2 * 2 ** (word.neuronBits + word.typeBits + word.delayBits),
      "row buffers": ROW_BUFFERS * 4 * longestRow,
      "input buffer": 4 * 2 ** bitsFor(network.settings.incomingSpikeBufferSize),
      "recording buffers": recordingBufferBytes(survey, index, neurons),
      plasticity: plasticityBytes(survey, neurons, blocks) + waitingChangeBytes(survey, index, neurons),
      rewiring: rewiring.dtcm,
      "kernels and dense weights": local,
    },
    sdram: {
      headers: HEADER_BYTES + tableBytes,
      "neurons and tables":
        neuronBytes * (toolchain.expandsOnMachine ? 1 + BUILDER_COPIES : 1) + cell.dtcmTableBytes,
      rewiring: rewiring.sdram,
      "kernels and dense weights": local,
      ...matrixBytes(survey, blocks),
    },
  };
}

/** The 32-bit words of one tick's summed input to a core: half a word for each neuron and receptor. */
export function inputWords({ network }: Survey, index: number, neurons: number): number {
  const { model } = network.populations[index] as NeuronPopulation;
  return Math.ceil((2 ** bitsFor(neurons) * model.receptors.length) / 2);
}

/**
 * Divides what one core would take among a neuron core and its synapse cores, of which the lead has the rows in
 * SDRAM for all. `inputs` counts the cores that write input for the neurons.
 */
export function splitMemory(
  survey: Survey,
  index: number,
  neurons: number,
  combined: Memory,
  inputs: number,
): Record<"neuron" | "lead" | "other", Memory> {
  const inputBytes = 4 * inputWords(survey, index, neurons);
  const part = (usage: Usage, ofNeurons: boolean) =>
    Object.fromEntries(Object.entries(usage).filter(([name]) => NEURONS_OWN.includes(name) === ofNeurons));
  const dtcm = part(combined.dtcm, false);
  return {
    neuron: {
      // It sums one core's input while it fetches the next.
      dtcm: { ...part(combined.dtcm, true), runtime: RUNTIME_BYTES, input: 3 * inputBytes },
      sdram: { ...part(combined.sdram, true), headers: HEADER_BYTES, input: inputs * inputBytes },
    },
    lead: { dtcm, sdram: part(combined.sdram, false) },
    other: { dtcm, sdram: { headers: HEADER_BYTES } },
  };
}

export function sourceMemory(survey: Survey, index: number, neurons: number): Memory {
  const population = survey.network.populations[index];
  const dtcm: Usage = {
    runtime: RUNTIME_BYTES,
    "recording buffers": recordingBufferBytes(survey, index, neurons),
  };
  const sdram: Usage = { headers: HEADER_BYTES };
  if (population.kind === "poisson") {
    const rates = population.schedule ? mostOnCore(population.schedule.rates.offsets, neurons) : neurons;
    dtcm.sources = neurons * POISSON_SOURCE_BYTES;
    sdram.rates = rates * POISSON_RATE_BYTES;
  }
  const spikes = spikeLists(survey.network, index).map(({ offsets }) => mostOnCore(offsets, neurons));
  sdram["spike times"] = 4 * spikes.reduce((most, count) => Math.max(most, count), 0);
  return { dtcm, sdram };
}

/** A delay core counts each neuron's spikes of each tick in one byte. */
export function delayMemory(neurons: number, { delayStages, stageTicks }: DelayStages): Memory {
  const counters = neurons * 2 ** bitsFor(delayStages * stageTicks);
  return {
    dtcm: { runtime: RUNTIME_BYTES, "input buffer": DELAY_INPUT_BYTES, "spike counters": counters },
    sdram: { headers: HEADER_BYTES },
  };
}

/** The most list items that any one core holds. */
function mostOnCore(offsets: Uint32Array, neurons: number): number {
  const lists = offsets.length - 1;
  if (lists === 1) return offsets[1] * neurons;
  let most = 0;
  for (let first = 0; first < lists; first += neurons) {
    most = Math.max(most, offsets[Math.min(first + neurons, lists)] - offsets[first]);
  }
  return most;
}

function recordingBufferBytes({ recorders, firing }: Survey, index: number, neurons: number): number {
  return recorders[index].reduce((bytes, recorder) => {
    const recorded = Math.min(neurons, recorder.neurons?.length ?? neurons);
    return bytes + sampleBytes(recorder, recorded, firing[index].spikesPerTick);
  }, 0);
}

/** One entry per sending population and one for its delay cores; one address per block of rows. */
function populationTableBytes({ network }: Survey, blocks: Block[]): number {
  const senders = blocks.flatMap(({ projection, directRowWords, delayedRowWords }) => {
    const { pre } = network.projections[projection];
    return [...(directRowWords > 0 ? [2 * pre] : []), ...(delayedRowWords > 0 ? [2 * pre + 1] : [])];
  });
  return new Set(senders).size * POPULATION_ENTRY_BYTES + senders.length * ADDRESS_BYTES;
}

/** Every core has a row for every source neuron and stage, even where it is empty, and maybe a bit that says so. */
function matrixBytes({ network, toolchain }: Survey, blocks: Block[]): Usage {
  const usage: Usage = {};
  for (const { projection, directRowWords, delayedRowWords, delayStages } of blocks) {
    const { label, size } = network.populations[network.projections[projection].pre];
    const name = `rows from ${quoted(label)}`;
    const filterBytes = toolchain.filtersEmptyRows ? Math.ceil((size * (1 + delayStages)) / 8) : 0;
    usage[name] =
      (usage[name] ?? 0) + 4 * size * (directRowWords + delayStages * delayedRowWords) + filterBytes;
  }
  return usage;
}

/** Projections that learn by the same rule share its tables and each neuron's spike history. */
function plasticityBytes({ network, toolchain }: Survey, neurons: number, blocks: Block[]): number {
  const byRule = new Map<string, number>();
  for (const { projection } of blocks) {
    const { plasticity, modulation } = network.projections[projection];
    if (!plasticity) continue;
    const { dtcmBytesPerNeuron, dtcmTableBytes } = plasticityDemand(
      plasticity,
      network.timestepMs,
      toolchain.version,
      modulation,
    );
    const bytes = neurons * dtcmBytesPerNeuron + dtcmTableBytes;
    byRule.set(plasticity.name, Math.max(bytes, byRule.get(plasticity.name) ?? 0));
  }
  return sum(byRule.values());
}
