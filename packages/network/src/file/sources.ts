import { formatCount, parseWith } from "@vspin/base";
import { readSpikeList } from "../lists/spike-list.ts";
import { spanOf } from "../lists/summary.ts";
import { statisticsOf } from "../random/statistics.ts";
import { readRetinaAt } from "../retina/retina.ts";
import type { Lists, PoissonPopulation, Population, Value } from "../types.ts";
import { isList, type NumberList, numberList, numberLists } from "./fields.ts";
import type { Place } from "./place.ts";
import { type FileParameters, retinaFile, spikeFile } from "./schema.ts";
import { finiteList, indexOfName, parseValue, refuseNegative } from "./values.ts";

type Sized = Pick<Population, "label" | "size">;
type Schedule = NonNullable<PoissonPopulation["schedule"]>;

export function refuseOthers(parameters: FileParameters, known: string[], place: Place): void {
  for (const name of Object.keys(parameters)) indexOfName("parameter", name, known, place.at(name));
}

/** Only the values that are given. */
export function parsePoissonValues(
  parameters: FileParameters,
  size: number,
  timestepMs: number,
  place: Place,
): Record<string, Value> {
  refuseOthers(parameters, ["rate", "start", "duration"], place);
  const entries = Object.entries(parameters).map(([name, data]) => {
    const value =
      name === "duration"
        ? parseDuration(data, size, place.at(name))
        : parseValue(data, size, place.at(name));
    if (name === "rate") refuseTooFast(value, timestepMs, place.at(name));
    return [name, refuseNegative(value, place.at(name))];
  });
  return Object.fromEntries(entries);
}

/** A step's spikes are counted in 31 bits, for all sources of a core together. */
const MOST_SPIKES_PER_STEP = 1_000_000;

function refuseTooFast(rates: Value, timestepMs: number, place: Place): void {
  const hz = rates instanceof Float64Array ? (spanOf(rates)?.[1] ?? 0) : statisticsOf(rates).mean;
  if ((hz * timestepMs) / 1000 <= MOST_SPIKES_PER_STEP) return;
  const limit = `${formatCount(MOST_SPIKES_PER_STEP)} spikes in a step of ${timestepMs} ms`;
  throw place.error(`${hz} Hz is over the limit of ${limit}. Lower it, and raise the weights.`);
}

function parseDuration(data: unknown, size: number, place: Place): Value {
  if (data === null || data === Infinity) return Infinity;
  if (!isList(data) || data.length !== size) return parseValue(data, size, place);
  return new Float64Array(parseWith(numberList, withOpenEnds(data), place.name));
}

function withOpenEnds(data: unknown): unknown {
  const open = (item: unknown) => (item === null ? Infinity : item);
  return Array.isArray(data) ? data.map((item) => (Array.isArray(item) ? item.map(open) : open(item))) : data;
}

export function parseSpikeTimes(
  parameters: FileParameters,
  population: Sized & { repeatMs?: number },
  timestepMs: number,
  owner: Place,
): Lists {
  const lists = spikeTimesOf(parameters, population, timestepMs, owner);
  const { repeatMs = Infinity } = population;
  const [first, last] = (repeatMs < Infinity && spanOf(lists.values)) || [0, 0];
  if (last - first <= repeatMs) return lists;
  const problem = `these times span ${last - first} ms, so rounds that are ${repeatMs} ms apart would overlap.`;
  throw owner.at("spike_times").error(`${problem} Raise repeat_ms.`);
}

function spikeTimesOf(
  parameters: FileParameters,
  population: Sized,
  timestepMs: number,
  owner: Place,
): Lists {
  refuseOthers(parameters, ["spike_times"], owner);
  const [data, place] = [parameters.spike_times ?? [], owner.at("spike_times")];
  if (typeof data === "object" && !isList(data)) {
    if ("retina" in data) return readRetinaAt(parseWith(retinaFile, data, place.name), population, place);
    const { file, ...options } = parseWith(spikeFile, data, place.name);
    return readSpikeList(place.locate(file), options, population, timestepMs, place);
  }
  return joined(parseLists(data, population.size, place, finiteList).map((times) => times.sort()));
}

export function parseSchedule(
  parameters: FileParameters,
  size: number,
  timestepMs: number,
  place: Place,
): Schedule {
  refuseOthers(parameters, ["rates", "starts", "durations"], place);
  const rates = parseLists(parameters.rates, size, place.at("rates"), finiteList);
  for (const list of rates) refuseTooFast(list, timestepMs, place.at("rates"));
  const starts = parseLists(parameters.starts, size, place.at("starts"), finiteList);
  const durations = parameters.durations
    ? parseLists(
        withOpenEnds(parameters.durations),
        size,
        place.at("durations"),
        (list) => new Float64Array(list),
      )
    : starts.map((list) => list.map(() => Infinity));
  const lists = Math.max(rates.length, starts.length, durations.length);
  const widened = (given: Float64Array[], name: string) =>
    Array.from({ length: lists }, (_, neuron) => {
      const [list, { length }] = [given[neuron] ?? given[0], rates[neuron] ?? rates[0]];
      const field = given.length > 1 ? place.at(name, neuron) : place.at(name);
      if (list.length !== length)
        throw field.error(`has ${list.length} entries for ${length} rates. Give one for each.`);
      if (name === "starts") refuseDescent(list, field);
      return list;
    });
  return {
    rates: joined(widened(rates, "rates")),
    starts: joined(widened(starts, "starts")),
    durations: joined(widened(durations, "durations")),
  };
}

export function refuseDescent(times: Float64Array, place: Place): void {
  const index = times.findIndex((time, position) => time < times[position - 1]);
  if (index >= 0)
    throw place.at(index).error(`${times[index]} follows ${times[index - 1]}. Put the times in order.`);
}

/** One list for all neurons, or a list for each, with nothing negative. */
function parseLists(
  data: unknown,
  size: number,
  place: Place,
  copy: (list: NumberList, place: Place) => Float64Array,
): Float64Array[] {
  const checked = (list: NumberList, field: Place) => refuseNegative(copy(list, field), field);
  if (!isList(data) || !isList(data[0])) return [checked(parseWith(numberList, data, place.name), place)];
  const lists = parseWith(numberLists, data, place.name);
  if (lists.length !== size && lists.length !== 1) {
    throw place.error(
      `has ${lists.length} lists for ${size} neurons. Give one list for all, or one for each neuron.`,
    );
  }
  return lists.map((list, neuron) => checked(list, place.at(neuron)));
}

function joined(lists: Float64Array[]): Lists {
  const offsets = new Uint32Array(lists.length + 1);
  for (const [index, list] of lists.entries()) offsets[index + 1] = offsets[index] + list.length;
  const values = new Float64Array(offsets[lists.length]);
  for (const [index, list] of lists.entries()) values.set(list, offsets[index]);
  return { offsets, values };
}
