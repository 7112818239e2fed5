import { isSampled, type NeuronPopulation } from "@vspin/network";
import { CORE_KINDS } from "../core-kinds.ts";
import type { Slice } from "../types.ts";
import { rewiringCycles } from "./dynamics.ts";
import { recordedNeurons } from "./recording.ts";
import type { Survey } from "./survey.ts";

/** One neuron's update: the published figure where there is one, else its operations priced one by one. */
export function neuronCycles({ hardware, demandOf }: Survey, population: NeuronPopulation): number {
  const { model, stepsPerTimestep = 1 } = population;
  const { costName, operations } = demandOf(model);
  const { neuron, operation } = hardware.costs;
  if (costName !== undefined && Object.hasOwn(neuron, costName)) return stepsPerTimestep * neuron[costName];
  return (
    stepsPerTimestep *
    Object.entries(operations).reduce((cycles, [kind, count]) => cycles + count * operation[kind], 0)
  );
}

/** How many of a costly cell's updates fit in a tick; there is no such limit for other cells. */
export function neuronsInTick(survey: Survey, index: number, timeScaleFactor: number): number {
  const population = survey.network.populations[index];
  if (population.kind !== "neuron" || !population.model.costly) return Infinity;
  const cycles = survey.network.timestepMs * 1000 * timeScaleFactor * survey.hardware.clockMhz;
  return Math.floor(cycles / neuronCycles(survey, population));
}

/** The cycles of a tick in which a core neither receives nor sends. `perNeuron` is from `neuronCycles`. */
export function tickCycles(survey: Survey, slice: Slice, perNeuron: number, delayStages: number): number {
  const { costs } = survey.hardware;
  const neurons = slice.last - slice.first + 1;
  if (CORE_KINDS[slice.kind].repeatsSpikes)
    return costs.delayTick + neurons * delayStages * costs.delayNeuron;
  const values = survey.recorders[slice.population]
    .filter(isSampled)
    .reduce((sum, recorder) => sum + recordedNeurons(recorder, slice) / recorder.intervalTicks, 0);
  if (slice.kind === "neuron")
    return (
      costs.tick +
      neurons * perNeuron +
      values * costs.record +
      rewiringCycles(survey, slice.population, neurons)
    );
  // Only a Poisson core visits every source in every tick; the others work spike by spike.
  const polled = survey.network.populations[slice.population].kind === "poisson" ? neurons : 0;
  return costs.sourceTick + polled * costs.source;
}
