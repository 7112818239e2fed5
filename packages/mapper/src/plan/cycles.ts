import { isSampled, type NeuronPopulation } from "@vspin/network";
import type { PopulationPlan, Slice } from "../types.ts";
import { rewiringCycles } from "./dynamics.ts";
import { inputWords } from "./memory.ts";
import { recordedNeurons } from "./recording.ts";
import type { Survey } from "./survey.ts";

/** One neuron's update: the published figure where there is one, else its operations priced one by one. */
function neuronCycles({ hardware, demandOf }: Survey, population: NeuronPopulation): number {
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

/**
 * For a population's cores, the cycles of a tick in which one neither receives nor sends. `inputs` counts the cores
 * that write input for each neuron core.
 */
export function tickCyclesOf(
  survey: Survey,
  index: number,
  plan: PopulationPlan,
  inputs: number,
): (slice: Slice) => number {
  const { costs } = survey.hardware;
  const population = survey.network.populations[index];
  const perNeuron = population.kind === "neuron" ? neuronCycles(survey, population) : 0;
  const handOver = (target: number) =>
    costs.inputBuffer + inputWords(survey, target, plan.neuronsPerCore) * costs.inputWord;
  const values = (slice: Slice) =>
    survey.recorders[index]
      .filter(isSampled)
      .reduce((sum, recorder) => sum + recordedNeurons(recorder, slice) / recorder.intervalTicks, 0);
  const byKind: Record<Slice["kind"], (neurons: number, slice: Slice) => number> = {
    neuron: (neurons, slice) =>
      costs.tick +
      neurons * perNeuron +
      values(slice) * costs.record +
      inputs * handOver(index) +
      (plan.synapseCores ? 0 : rewiringCycles(survey, index, neurons)),
    // Only a Poisson core visits every source in every tick; the others work spike by spike.
    source: (neurons) =>
      costs.sourceTick +
      (population.kind === "poisson" ? neurons * costs.source : 0) +
      (plan.feeds === undefined ? 0 : handOver(plan.feeds)),
    delay: (neurons) => costs.delayTick + neurons * plan.delayStages * costs.delayNeuron,
    synapse: (neurons) => costs.synapseTick + handOver(index) + rewiringCycles(survey, index, neurons),
  };
  return (slice) => byKind[slice.kind](slice.last - slice.first + 1, slice);
}
