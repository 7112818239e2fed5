import { InputError, quoted } from "@vspin/base";
import type { NeuronPopulation } from "@vspin/network";
import { poissonBelow } from "./counts.ts";
import { defaultFiring } from "./rates.ts";
import type { Survey } from "./survey.ts";

/** A ring-buffer entry is shifted within a 32-bit word. */
const LARGEST_SHIFT = 31;
/** From about this many spikes per tick, the toolchain's sum for the weights' variance overflows and is left out. */
const LARGEST_EXPONENT = 701;

/** The survey as toolchain 7's weight scale reads it: blind to the rates of Poisson sources, among other things. */
export function asToolchainReads(survey: Survey): Survey {
  const firing = defaultFiring(survey.network);
  return {
    ...survey,
    firing: survey.firing.map(() => firing),
    synapses: survey.synapses.map((own) => ({
      ...own,
      fanIn: own.assumedFanIn,
      delaysVary: own.delaysSeemToVary,
    })),
  };
}

/** Per receptor, the smallest shift whose `2^shift` is above the largest input expected in one tick. */
export function ringShifts(survey: Survey, index: number, totalIncludesGain: boolean): number[] {
  const population = survey.network.populations[index];
  if (population.kind !== "neuron") return [];
  const { receptors, weightGain } = population.model;
  const byHand = new Map(Object.entries(population.maxExpectedSummedWeight ?? {}));
  return receptors.map((name, receptor) => {
    const projections = survey.incoming[index].filter((i) => {
      const { receptor: own, control } = survey.network.projections[i];
      return own === receptor && (control?.kind ?? "change") === "change";
    });
    const given = byHand.get(name);
    const largest =
      given === undefined
        ? largestInput(survey, projections, weightGain, totalIncludesGain ? weightGain : 1)
        : given * weightGain;
    return shiftAbove(largest, population, name);
  });
}

function shiftAbove(input: number, { label, model }: NeuronPopulation, receptor: string): number {
  for (let shift = 0; shift <= LARGEST_SHIFT; shift++) if (2 ** shift > input) return shift;
  throw new InputError(
    `population ${quoted(label)}`,
    `the weights onto its ${receptor} receptor can add up to ${(input / model.weightGain).toPrecision(3)} in one ` +
      `tick, which no weight scale can hold. Lower them, and check their unit (nA, or uS for conductances).`,
  );
}

function largestInput(survey: Survey, projections: number[], gain: number, totalGain: number): number {
  let total = 0;
  let heaviest = 0;
  for (const index of projections) {
    const { fanIn, weight } = survey.synapses[index];
    total += survey.firing[survey.network.projections[index].pre].spikesPerTick * (weight.high * fanIn);
    heaviest = Math.max(heaviest, weight.high);
  }
  // Spikes that share one delay may all land in one tick; varied delays spread them out.
  const spreadOut = projections.some((i) => survey.synapses[i].delaysVary && survey.synapses[i].fanIn > 1);
  const bound = spreadOut ? gain * likelyInput(survey, projections) : Infinity;
  return Math.max(Math.min(bound, total * totalGain), heaviest * gain);
}

/** The mean input of one tick plus `ring_buffer_sigma` deviations, taking all inputs as one Poisson process. */
function likelyInput({ network, synapses, firing }: Survey, projections: number[]): number {
  const sum = (term: (index: number) => number) => projections.reduce((total, i) => total + term(i), 0);
  const inputs = sum((i) => synapses[i].fanIn);
  const mean = sum((i) => synapses[i].fanIn * synapses[i].weight.mean) / inputs;
  const squares = sum((i) => {
    const { fanIn, weight } = synapses[i];
    return weight.variance * (fanIn - 1) + fanIn * (weight.mean - mean) ** 2;
  });
  const spikes =
    (sum((i) => synapses[i].fanIn * firing[network.projections[i].pre].rateHz) * network.timestepMs) / 1000;
  const variance = spikes * (mean ** 2 + (squares / (inputs - 1)) * varianceShare(spikes));
  return spikes * mean + network.settings.ringBufferSigma * Math.sqrt(variance);
}

/** The toolchain sums the weights' variance over spike counts up to three deviations above their mean. */
function varianceShare(spikes: number): number {
  if (spikes === 0 || spikes > 2 * LARGEST_EXPONENT) return 0;
  const limit = Math.round(spikes + 3 * Math.sqrt(spikes));
  let exponent = limit * Math.log(spikes);
  for (let count = 2; count <= limit; count++) exponent -= Math.log(count);
  return exponent === 0 || Math.abs(exponent) >= LARGEST_EXPONENT ? 0 : poissonBelow(spikes, limit);
}
