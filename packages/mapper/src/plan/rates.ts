import { type Lists, type Network, type PoissonPopulation, statisticsOf, type Value } from "@vspin/network";
import { poissonCeiling } from "./counts.ts";

/** A Poisson source expecting fewer spikes per tick than this is taken never to fire twice in one. */
const SLOW_SPIKES_PER_TICK = 0.01;
const BURST_CHANCE = 1e-3;

/** The most that one neuron of a population is expected to send, which the weight scale must allow for. */
export interface PeakFiring {
  rateHz: number;
  spikesPerTick: number;
}

/** What is assumed of a population whose rate is not known. */
export function defaultFiring({ settings: { spikesPerSecond }, timestepMs }: Network): PeakFiring {
  return { rateHz: spikesPerSecond, spikesPerTick: Math.max(1, spikesPerSecond * (timestepMs / 1000)) };
}

export function peakFiring(network: Network): PeakFiring[] {
  const { spikesPerSecond } = network.settings;
  const tickS = network.timestepMs / 1000;
  return network.populations.map((population, index) => {
    if (population.kind !== "poisson") return defaultFiring(network);
    const top = poissonRates(network, population, index).reduce<number>(
      (most, rates) => Math.max(most, statisticsOf(rates, population.size).high),
      population.maxRateHz ?? 0,
    );
    const perTick = top * tickS;
    return {
      rateHz: top > 0 ? top : spikesPerSecond,
      spikesPerTick: perTick < SLOW_SPIKES_PER_TICK ? 1 : poissonCeiling(perTick, BURST_CHANCE) + 1,
    };
  });
}

/**
 * Per population, the mean rate in Hz that estimates assume: the user's figure, else a source's own while it
 * is on (the highest that a step sets), else the `spikes_per_second` setting.
 */
export function expectedRates(network: Network): number[] {
  return network.populations.map((population, index) => {
    if (population.expectedRateHz !== undefined) return population.expectedRateHz;
    if (population.kind === "poisson") {
      const means = poissonRates(network, population, index).map((rates) => statisticsOf(rates).mean);
      return means.reduce((most, mean) => Math.max(most, mean), 0);
    }
    if (population.kind !== "array") return network.settings.spikesPerSecond;
    const { repeatMs } = population;
    const rateOf = (lists: Lists) =>
      repeatMs
        ? (1000 * lists.values.length) / (lists.offsets.length - 1) / repeatMs
        : listRate(network, lists);
    return spikeLists(network, index).reduce((most, lists) => Math.max(most, rateOf(lists)), 0);
  });
}

/** Every set of spike times that an array source is ever given. */
export function spikeLists(network: Network, index: number): Lists[] {
  const population = network.populations[index];
  const later = setSteps(network, index).flatMap((step) => step.spikeTimes ?? []);
  return population.kind === "array" ? [population.spikeTimes, ...later] : [];
}

function setSteps(network: Network, population: number) {
  return network.steps.filter((step) => step.op === "set").filter((step) => step.population === population);
}

function poissonRates(network: Network, population: PoissonPopulation, index: number): Value[] {
  const later = setSteps(network, index).map((step) => step.schedule?.rates.values ?? step.values.rate);
  const all = [population.schedule?.rates.values ?? population.parameters.rate, ...later];
  return all.filter((rates) => rates !== undefined && !(rates instanceof Float64Array && rates.length === 0));
}

/** Over the longest time between resets or, where the runs are not known yet, up to the last spike. */
function listRate(network: Network, { offsets, values }: Lists): number {
  let longestMs = 0;
  let clockMs = 0;
  for (const step of network.steps) {
    if (step.op === "reset") clockMs = 0;
    if (step.op === "run") clockMs += step.ms;
    longestMs = Math.max(longestMs, clockMs);
  }
  if (longestMs === 0 || longestMs === Infinity) {
    longestMs = values.reduce((last, ms) => Math.max(last, ms), 0) + network.timestepMs;
  }
  const spikes = values.reduce((count, ms) => count + Number(ms < longestMs), 0);
  return (1000 * spikes) / Math.max(1, offsets.length - 1) / longestMs;
}
