import { isOnGrid, ticksOf } from "../ticks.ts";
import type { Projection, Recorder } from "../types.ts";
import type { Place } from "./place.ts";
import type { FileRecorder } from "./schema.ts";
import type { Scope } from "./scope.ts";
import { distinct, indexOfName, parseNeurons } from "./values.ts";

const REWIRING = "rewiring";

/** Entries for the same population and variable add up, as calls of PyNN's `record` do. */
export function parseRecorders(
  entries: FileRecorder[],
  scope: Scope,
  projections: Projection[],
  list: Place,
): Recorder[] {
  const rewired = new Set(projections.flatMap(({ rewiring, post }) => (rewiring ? post : [])));
  const recorders = new Map<string, Recorder>();
  for (const [position, entry] of entries.entries()) {
    const place = list.at(position);
    const { index, population } = scope.find(entry.population, place.at("population"));
    const neurons = entry.neurons && parseNeurons(entry.neurons, population, place.at("neurons"));
    const intervalPlace = place.at("sampling_interval_ms");
    const intervalTicks = intervalOf(
      entry.sampling_interval_ms ?? scope.timestepMs,
      scope.timestepMs,
      intervalPlace,
    );
    const own = ["spikes", ...Object.keys(population.kind === "neuron" ? population.model.recordable : {})];
    const known = rewired.has(index) ? [...own, REWIRING] : own;
    for (const variable of variablesOf(entry, known, place.at("variables"))) {
      const key = `${index} ${variable}`;
      const recorder: Recorder = own.includes(variable)
        ? { population: index, variable, neurons, intervalTicks }
        : { population: index, variable, ofSynapses: true, neurons, intervalTicks: 1 };
      const earlier = recorders.get(key);
      recorders.set(key, earlier ? merged(earlier, recorder, intervalPlace) : recorder);
    }
  }
  return [...recorders.values()];
}

function variablesOf({ variables }: FileRecorder, known: string[], place: Place): string[] {
  return [variables].flat().flatMap((name, index) => {
    if (name === "all") return known;
    return known[indexOfName("variable", name, known, Array.isArray(variables) ? place.at(index) : place)];
  });
}

function intervalOf(ms: number, timestepMs: number, place: Place): number {
  const ticks = ticksOf(ms, timestepMs);
  if (ticks >= 1 && ticks < 2 ** 31 && isOnGrid(ms, timestepMs)) return ticks;
  throw place.error(`is ${ms}. Make it a multiple of the time step, ${timestepMs} ms, and under 2^31 steps.`);
}

function merged(earlier: Recorder, later: Recorder, place: Place): Recorder {
  if (earlier.intervalTicks !== later.intervalTicks) {
    throw place.error(
      `an earlier entry records ${later.variable} of this population at another interval. Use one.`,
    );
  }
  const neurons =
    earlier.neurons && later.neurons && distinct(new Uint32Array([...earlier.neurons, ...later.neurons]));
  return { ...earlier, neurons };
}
