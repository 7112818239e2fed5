import { spanOf } from "./lists/summary.ts";
import { statisticsOf } from "./random/statistics.ts";
import type { Lists, Network, PoissonPopulation, Population, Value, Waveform } from "./types.ts";

/** Below any time, for a source that never sends. */
const SILENT = -1;

/**
 * The time after which no source of spikes or current sends any more. Undefined if one goes on for ever, if there is
 * none, or if a step might start one again.
 */
export function inputEndMs({ populations, currentSources, steps }: Network): number | undefined {
  if (steps.some(({ op }) => op !== "run")) return undefined;
  const ends = [...populations.map(spikesEnd), ...currentSources.map(({ waveform }) => currentEnd(waveform))];
  const last = ends.reduce((a, b) => Math.max(a, b), SILENT);
  return last >= 0 && last < Infinity ? last : undefined;
}

function spikesEnd(population: Population): number {
  if (population.kind === "neuron") return SILENT;
  if (population.kind === "injector") return Infinity;
  if (population.kind === "poisson") return poissonEnd(population);
  const last = spanOf(population.spikeTimes.values)?.[1];
  return last !== undefined && population.repeatMs ? Infinity : (last ?? SILENT);
}

function poissonEnd({ parameters: { rate, start, duration }, schedule, size }: PoissonPopulation): number {
  if (schedule) return scheduleEnd(schedule.rates, schedule.starts.values, schedule.durations.values);
  const most = (value: Value) =>
    value instanceof Float64Array
      ? (spanOf(value)?.[1] ?? 0)
      : typeof value === "number"
        ? value
        : statisticsOf(value, size).high;
  return most(rate) > 0 ? most(start) + most(duration) : SILENT;
}

/** A period also ends where the next one starts. */
function scheduleEnd(
  { offsets, values: rates }: Lists,
  starts: Float64Array,
  durations: Float64Array,
): number {
  let end = SILENT;
  for (let list = 1; list < offsets.length; list++) {
    for (let at = offsets[list - 1]; at < offsets[list]; at++) {
      const next = at + 1 < offsets[list] ? starts[at + 1] : Infinity;
      if (rates[at] > 0) end = Math.max(end, Math.min(starts[at] + durations[at], next));
    }
  }
  return end;
}

function currentEnd(waveform: Waveform): number {
  if (waveform.type !== "StepCurrentSource") return waveform.stop;
  const last = waveform.amplitudes.findLastIndex((amplitude) => amplitude !== 0);
  return last < 0 ? SILENT : (waveform.times[last + 1] ?? Infinity);
}
