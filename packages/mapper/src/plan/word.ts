import type { PopulationPlan } from "../types.ts";
import type { Survey } from "./survey.ts";

/** A ring buffer has at most 2^14 entries of 16 bits: half of DTCM. */
const RING_INDEX_BITS = 14;

export type WordLayout = Pick<PopulationPlan, "neuronBits" | "typeBits" | "delayBits">;

/** The width of a field that tells `count` things apart; never 0. */
export function bitsFor(count: number): number {
  return Math.max(1, Math.ceil(Math.log2(count)));
}

/** The toolchain sizes a ring as if dopamine and changes of weight took 1 ms. */
export function longestIncomingDelay({ incoming, synapses, network }: Survey, population: number): number {
  const ticksOf = (index: number) =>
    network.projections[index].control ? Math.ceil(1 / network.timestepMs) : synapses[index].maxDelayTicks;
  return incoming[population].reduce((most, index) => Math.max(most, ticksOf(index)), 1);
}

/** Fewer neurons per core leave more bits for the delay, unless the toolchain fixes both. */
export function wordLayout(survey: Survey, index: number, neuronsPerCore: number): WordLayout {
  const population = survey.network.populations[index];
  if (population.kind !== "neuron") return { neuronBits: 0, typeBits: 0, delayBits: 0 };
  const typeBits = bitsFor(population.model.receptors.length);
  if (survey.toolchain.fixedWord) return { ...survey.toolchain.fixedWord, typeBits };
  const neuronBits = bitsFor(neuronsPerCore);
  const spare = Math.max(1, RING_INDEX_BITS - neuronBits - typeBits);
  return { neuronBits, typeBits, delayBits: Math.min(spare, bitsFor(longestIncomingDelay(survey, index))) };
}

/**
 * The one delay, in ticks, that is a whole number of rings however the target is sliced: the longest that it gets, if
 * that is a power of two. It is stored as 0, which the plastic loop of toolchain 7 takes for a spike that came too late.
 */
export function fullRingDelay(longestDelayTicks: number): number {
  return 2 ** bitsFor(longestDelayTicks);
}
