import { sum } from "@vspin/base";
import { detailOf } from "@vspin/machine";
import { isSampled, type NeuronPopulation } from "@vspin/network";
import type { PopulationPlan, Slice } from "../types.ts";
import { drawCycles, drawPrices } from "./draws.ts";
import { rewiringCycles } from "./dynamics.ts";
import { inputWords } from "./memory.ts";
import { cellCycles } from "./prices.ts";
import { recordedNeurons } from "./recording.ts";
import type { Survey } from "./survey.ts";
import { bitsFor } from "./word.ts";

function neuronCycles(
  { hardware, demandOf }: Survey,
  { model, stepsPerTimestep = 1 }: NeuronPopulation,
): number {
  return stepsPerTimestep * cellCycles(demandOf(model), model.receptors.length, hardware.costs).update;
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
  const {
    network,
    hardware: { costs },
  } = survey;
  const detail = detailOf(costs);
  const population = network.populations[index];
  const wordsTo = (target: number) => inputWords(survey, target, plan.neuronsPerCore);
  const byKind: Record<Slice["kind"], (neurons: number, slice: Slice) => number> = {
    neuron: (neurons, slice) =>
      updateCycles(survey, slice, plan) +
      (plan.synapseCores
        ? detail.splitTick + inputs * (costs.inputBuffer + wordsTo(index) * costs.inputWord)
        : costs.tick + rewiringCycles(survey, index, neurons)),
    source: (neurons) => {
      const perTick = (survey.ratesHz[index] * network.timestepMs) / 1000;
      const isRecorded = survey.recorders[index].length > 0;
      const recording = isRecorded ? -Math.expm1(-neurons * perTick) * detail.recordTick : 0;
      // Only a Poisson core visits every source in every tick; the others work spike by spike.
      if (population.kind !== "poisson")
        return detail.arrayTick + recording + (isRecorded ? neurons * perTick * detail.recordSpike : 0);
      const draws = drawCycles(drawPrices(costs, isRecorded, plan.feeds !== undefined), perTick);
      const feeding =
        plan.feeds === undefined ? 0 : detail.feedBuffer + wordsTo(plan.feeds) * detail.feedWord;
      return costs.sourceTick + neurons * (costs.source + draws) + recording + feeding;
    },
    delay: (neurons) => costs.delayTick + neurons * plan.delayStages * costs.delayNeuron,
    synapse: (neurons) =>
      costs.synapseTick + wordsTo(index) * detail.outputWord + rewiringCycles(survey, index, neurons),
  };
  return (slice) => byKind[slice.kind](slice.last - slice.first + 1, slice);
}

/** Taking in a slice's input, updating its neurons, and recording them. */
function updateCycles(survey: Survey, slice: Slice, { neuronsPerCore }: PopulationPlan): number {
  const {
    network,
    hardware: { costs },
  } = survey;
  const detail = detailOf(costs);
  const population = network.populations[slice.population] as NeuronPopulation;
  const neurons = slice.last - slice.first + 1;
  const recording = survey.recorders[slice.population].filter(isSampled).map((recorder) => {
    const values = recordedNeurons(recorder, slice);
    return values && (detail.recordVariable + values * costs.record) / recorder.intervalTicks;
  });
  const currents = survey.currents[slice.population].map(
    (source) => recordedNeurons(source, slice) * (detail.current[source.waveform.type] ?? 0),
  );
  // A short last slice has the ring of a full one.
  const entries = 2 ** bitsFor(neuronsPerCore) * population.model.receptors.length;
  return (
    neurons * neuronCycles(survey, population) + entries * detail.ringEntry + sum(recording) + sum(currents)
  );
}
