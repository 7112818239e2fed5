import { type Arithmetic, quoted, type Warning } from "@vspin/base";
import { checkConstants, checkLearning } from "@vspin/compiler";
import { kernelPlan } from "@vspin/emulator";
import type { Mapping } from "@vspin/mapper";
import { type NeuronPopulation, PopulationStreams, type Step, type Value } from "@vspin/network";

interface Job {
  mapping: Mapping;
  arithmetic: Arithmetic;
  seed: number;
  source?: string;
}

function checkPopulation(
  job: Job,
  index: number,
  parameters: Record<string, Value>,
  state: Record<string, Value>,
): Warning[] {
  const population = job.mapping.network.populations[index];
  const { label, size } = population;
  const streams = new PopulationStreams(job.seed, population);
  const drawn = Object.entries({ ...parameters, ...state }).map(([name, value]) => [
    name,
    typeof value === "number" ? value : streams.draw({ [name]: value }, { first: 0, last: size - 1 })[name],
  ]);
  return checkConstants(
    kernelPlan(job, index, parameters),
    Object.fromEntries(drawn),
    job.source ? `${job.source}: population ${quoted(label)}` : `Population ${quoted(label)}`,
  );
}

function learningWarnings({ mapping, arithmetic }: Job): Warning[] {
  const { network, populations, toolchain } = mapping;
  return network.projections.flatMap(({ plasticity, post, receptor, label }) => {
    if (!plasticity || arithmetic !== "s16.15") return [];
    const { weightGain } = (network.populations[post] as NeuronPopulation).model;
    const ringShift = populations[post].ringShifts[receptor];
    return checkLearning(
      plasticity,
      { ringShift, weightGain, toolchain: toolchain.version, timestepMs: network.timestepMs },
      label,
    );
  });
}

/** Returns a check for each step in turn, which remembers the parameters that earlier steps set. */
export function createStepCheck(job: Job): (step: Step) => Warning[] {
  const changed = new Map<number, Record<string, Value>>();
  return (step) => {
    if (step.op !== "set" && step.op !== "initialize") return [];
    const population = job.mapping.network.populations[step.population];
    if (population.kind !== "neuron") return [];
    const before = changed.get(step.population) ?? population.parameters;
    if (step.op === "initialize") return checkPopulation(job, step.population, before, step.values);
    const after = { ...before, ...step.values };
    const warnings = checkPopulation(job, step.population, after, {});
    changed.set(step.population, after);
    return warnings;
  };
}

/** What the number format does to cells' constants and to learning, in every step. Throws for what cannot run. */
export function constantWarnings(job: Job): Warning[] {
  const { populations, steps } = job.mapping.network;
  const first = populations.flatMap((population, index) =>
    population.kind === "neuron"
      ? checkPopulation(job, index, population.parameters, population.initialValues)
      : [],
  );
  return [...first, ...steps.flatMap(createStepCheck(job)), ...learningWarnings(job)];
}
