import { InputError, quoted } from "@vspin/base";
import { type Network, type NeuronPopulation, receptorsOf } from "@vspin/network";
import { poissonBelow } from "./counts.ts";
import { defaultFiring, type PeakFiring } from "./rates.ts";
import type { Survey } from "./survey.ts";
import type { SynapseStatistics } from "./synapses.ts";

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
    const inputs = survey.incoming[index].flatMap((projection) => inputsOf(survey, projection, receptor));
    const given = byHand.get(name);
    const largest =
      given === undefined
        ? largestInput(survey, inputs, weightGain, totalIncludesGain ? weightGain : 1)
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

type Input = SynapseStatistics & PeakFiring;

/** What a projection brings to one receptor: nothing, or its weights, or those of one sign. */
function inputsOf({ network, synapses, firing }: Survey, index: number, receptor: number): Input[] {
  const projection = network.projections[index];
  if ((projection.control?.kind ?? "change") !== "change") return [];
  const input = { ...synapses[index], ...firing[projection.pre] };
  const weights = [input.weight, input.negativeWeight ?? input.weight];
  return receptorsOf(projection).flatMap((own, sign) =>
    own === receptor ? { ...input, weight: weights[sign] } : [],
  );
}

function largestInput({ network }: Survey, inputs: Input[], gain: number, totalGain: number): number {
  let total = 0;
  let heaviest = 0;
  for (const { fanIn, weight, spikesPerTick } of inputs) {
    total += spikesPerTick * (weight.high * fanIn);
    heaviest = Math.max(heaviest, weight.high);
  }
  // Spikes that share one delay may all land in one tick; varied delays spread them out.
  const spreadOut = inputs.some(({ delaysVary, fanIn }) => delaysVary && fanIn > 1);
  const bound = spreadOut ? gain * likelyInput(network, inputs) : Infinity;
  return Math.max(Math.min(bound, total * totalGain), heaviest * gain);
}

/** The mean input of one tick plus `ring_buffer_sigma` deviations, taking all inputs as one Poisson process. */
function likelyInput({ timestepMs, settings }: Network, inputs: Input[]): number {
  const sum = (term: (input: Input) => number) => inputs.reduce((total, input) => total + term(input), 0);
  const count = sum(({ fanIn }) => fanIn);
  const mean = sum(({ fanIn, weight }) => fanIn * weight.mean) / count;
  const squares = sum(
    ({ fanIn, weight }) => weight.variance * (fanIn - 1) + fanIn * (weight.mean - mean) ** 2,
  );
  const spikes = (sum(({ fanIn, rateHz }) => fanIn * rateHz) * timestepMs) / 1000;
  const variance = spikes * (mean ** 2 + (squares / (count - 1)) * varianceShare(spikes));
  return spikes * mean + settings.ringBufferSigma * Math.sqrt(variance);
}

/** The toolchain sums the weights' variance over spike counts up to three deviations above their mean. */
function varianceShare(spikes: number): number {
  if (spikes === 0 || spikes > 2 * LARGEST_EXPONENT) return 0;
  const limit = Math.round(spikes + 3 * Math.sqrt(spikes));
  let exponent = limit * Math.log(spikes);
  for (let count = 2; count <= limit; count++) exponent -= Math.log(count);
  return exponent === 0 || Math.abs(exponent) >= LARGEST_EXPONENT ? 0 : poissonBelow(spikes, limit);
}
