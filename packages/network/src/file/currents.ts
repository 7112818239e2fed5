import type { CurrentSource, Waveform } from "../types.ts";
import type { Place } from "./place.ts";
import type { FileCurrentSource } from "./schema.ts";
import type { Scope } from "./scope.ts";
import { refuseDescent } from "./sources.ts";
import { finiteList, indexOfName, parseNeurons, refuseNegative } from "./values.ts";

export function parseCurrentSources(
  entries: FileCurrentSource[],
  scope: Scope,
  list: Place,
): CurrentSource[] {
  return entries.map((entry, position) => {
    const place = list.at(position);
    const { index, population } = scope.findNeurons(
      entry.population,
      place.at("population"),
      "takes no current",
    );
    const { compartments } = population.model;
    const waveform = waveformOf(entry, scope.timestepMs, place.at("parameters"));
    if ("stop" in waveform && waveform.stop <= waveform.start) {
      const times = `stops at ${waveform.stop} ms but starts at ${waveform.start} ms`;
      const cure = "so it never flows. Give a later stop, or none.";
      place.warn("current_never_on", `The ${entry.type} into "${entry.population}" ${times}, ${cure}`);
    }
    return {
      population: index,
      neurons: entry.neurons && parseNeurons(entry.neurons, population, place.at("neurons")),
      compartment: indexOfName(
        "compartment",
        entry.compartment ?? compartments[0],
        compartments,
        place.at("compartment"),
      ),
      waveform,
    };
  });
}

/** The defaults are PyNN's. */
function waveformOf(entry: FileCurrentSource, timestepMs: number, place: Place): Waveform {
  if (entry.type === "StepCurrentSource") {
    const times = refuseNegative(
      finiteList(entry.parameters?.times ?? [], place.at("times")),
      place.at("times"),
    );
    const amplitudes = finiteList(entry.parameters?.amplitudes ?? [], place.at("amplitudes"));
    refuseDescent(times, place.at("times"));
    if (amplitudes.length === times.length) return { type: entry.type, times, amplitudes };
    throw place
      .at("amplitudes")
      .error(`has ${amplitudes.length} entries for ${times.length} times. Give one for each.`);
  }
  const span = { start: entry.parameters?.start ?? 0, stop: entry.parameters?.stop ?? Infinity };
  if (entry.type === "DCSource")
    return { type: entry.type, amplitude: entry.parameters?.amplitude ?? 1, ...span };
  if (entry.type === "ACSource") {
    const { amplitude = 1, offset = 0, frequency = 10, phase = 0 } = entry.parameters ?? {};
    return { type: entry.type, amplitude, offset, frequency, phase, ...span };
  }
  const { mean = 0, stdev = 1, dt = timestepMs } = entry.parameters ?? {};
  if (Math.abs(dt / timestepMs - 1) < 1e-9) return { type: entry.type, mean, stdev, ...span };
  throw place
    .at("dt")
    .error(`the board draws the noise anew at every step. Make it ${timestepMs}, or leave it out.`);
}
