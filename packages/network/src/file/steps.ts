import { isOnGrid } from "../ticks.ts";
import type { Step } from "../types.ts";
import { parseCurrentSources } from "./currents.ts";
import type { Place } from "./place.ts";
import { parseParameters, parseState } from "./populations.ts";
import type { FileStep } from "./schema.ts";
import type { Scope } from "./scope.ts";
import { parsePoissonValues, parseSchedule, parseSpikeTimes } from "./sources.ts";
import { shortNumber } from "./values.ts";

const MOST_TICKS = 2 ** 31 - 1;

export function stepOf(step: FileStep, scope: Scope, place: Place): Step {
  switch (step.op) {
    case "run":
      return { op: "run", ms: runTime(step.ms, scope.timestepMs, place.at("ms")) };
    case "reset":
      return step;
    case "set":
      return setStep(step, scope, place);
    case "initialize": {
      const { index, population } = scope.findNeurons(
        step.population,
        place.at("population"),
        "has no state",
      );
      const values = parseState(step.values, population.model, population.size, place.at("values"));
      return { op: "initialize", population: index, values };
    }
    case "currents":
      return {
        op: "currents",
        currentSources: parseCurrentSources(step.current_sources, scope, place.at("current_sources")),
      };
  }
}

/** sPyNNaker rounds a run up to whole steps. */
function runTime(ms: number, timestepMs: number, place: Place): number {
  if (ms / timestepMs > MOST_TICKS)
    throw place.error(`is over the limit of ${MOST_TICKS} steps. Shorten the run.`);
  if (isOnGrid(ms, timestepMs)) return ms;
  const rounded = shortNumber(Math.ceil(ms / timestepMs) * timestepMs);
  place.warn(
    "run_time_rounded",
    `A run of ${ms} ms lasts ${rounded} ms, to end on a whole step of ${timestepMs} ms. Give a multiple of that.`,
  );
  return rounded;
}

function setStep(step: Extract<FileStep, { op: "set" }>, scope: Scope, owner: Place): Step {
  const { index, population } = scope.find(step.population, owner.at("population"));
  const [set, place] = [{ op: "set", population: index, values: {} } as const, owner.at("values")];
  if (Object.keys(step.values).length === 0) return set;
  switch (population.kind) {
    case "neuron":
      return { ...set, values: parseParameters(step.values, population.model, population.size, place) };
    case "array":
      return { ...set, spikeTimes: parseSpikeTimes(step.values, population, scope.timestepMs, place) };
    case "poisson":
      if (population.schedule)
        return { ...set, schedule: parseSchedule(step.values, population.size, scope.timestepMs, place) };
      return { ...set, values: parsePoissonValues(step.values, population.size, scope.timestepMs, place) };
    case "injector":
      throw place.error("a SpikeInjector has no parameters. Remove this step.");
  }
}
