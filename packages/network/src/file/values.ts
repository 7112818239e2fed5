import { parseWith, quoted, significant, unknownName } from "@vspin/base";
import { normalShare } from "../random/slices.ts";
import { isBoundedAtZero, statisticsOf } from "../random/statistics.ts";
import type { Distribution, Population, Value } from "../types.ts";
import { type FileDistribution, isList, type NumberList, value as valueSchema } from "./fields.ts";
import type { Place } from "./place.ts";

/** Redrawing would all but hang below this; PyNN gives up after 1,000 redraws. */
const LEAST_SHARE_KEPT = 1e-3;

export function parseValue(data: unknown, size: number, place: Place): Value {
  const value = parseWith(valueSchema, data, place.name);
  if (!isList(value)) return parseScalar(value, place);
  if (value.length !== size && value.length !== 1) {
    throw place.error(
      `has ${value.length} values for ${size} neurons. Give one number, or one for each neuron.`,
    );
  }
  const values = finiteList(value, place);
  return values.length === size ? values : values[0];
}

export function parseScalar(value: number | FileDistribution, place: Place): number | Distribution {
  if (typeof value === "number") return value;
  const { distribution, ...given } = value;
  const parameters = Object.fromEntries(
    Object.entries(given).filter(([, bound]) => typeof bound === "number"),
  );
  const { mu, sigma, low = -Infinity, high = Infinity } = parameters as Record<string, number>;
  if (distribution === "uniform") {
    // NumPy takes the bounds in either order, and published scripts rely on it.
    return { distribution, parameters: { low: Math.min(low, high), high: Math.max(low, high) } };
  }
  if (
    low > high ||
    low === Infinity ||
    high === -Infinity ||
    (distribution === "exponential_clipped" && high < 0) ||
    (distribution === "uniform_int" && low === high)
  ) {
    throw place.at("high").error(`is ${high}, which leaves nothing to draw. Make it more than low, ${low}.`);
  }
  const isWide = low <= mu && mu <= high && high - low >= sigma;
  if (distribution === "normal_clipped" && !isWide && normalShare(mu, sigma, low, high) < LEAST_SHARE_KEPT) {
    throw place.error(
      `under 1 draw in 1,000 would fall from ${low} to ${high}. Move mu or widen the bounds.`,
    );
  }
  return { distribution, parameters: parameters as Record<string, number> };
}

export function finiteList(list: NumberList, place: Place): Float64Array {
  const values = new Float64Array(list);
  const index = values.findIndex((value) => !Number.isFinite(value));
  if (index >= 0) throw place.at(index).error(`is ${values[index]}. Give a finite number.`);
  return values;
}

/** A distribution may stray below zero, since its draws are clamped, but not lie there. */
export function refuseNegative<Checked extends Value>(value: Checked, place: Place): Checked {
  if (value instanceof Float64Array) {
    const index = value.findIndex((one) => one < 0);
    if (index >= 0) throw place.at(index).error(`must be at least 0, but is ${value[index]}.`);
    return value;
  }
  if (isBoundedAtZero(value)) return value;
  const { mean } = statisticsOf(value);
  const verb = typeof value === "number" ? "is" : "averages";
  if (mean < 0) throw place.error(`must be at least 0, but ${verb} ${shortNumber(mean)}.`);
  return value;
}

/** Without the noise that decimal fractions gather: 0.30000000000000004 is 0.3. */
export function shortNumber(value: number): number {
  return significant(value, 12);
}

type Sized = Pick<Population, "label" | "size">;

export function isIndex(index: number, { size }: Sized): boolean {
  return Number.isInteger(index) && index >= 0 && index < size;
}

export function notAnIndex(index: number, { label, size }: Sized): string {
  return `${quoted(label)} has no neuron ${index}. Use a whole number from 0 to ${size - 1}.`;
}

/** Ascending and distinct. */
export function parseNeurons(list: NumberList, population: Sized, place: Place): Uint32Array {
  for (const [position, index] of list.entries()) {
    if (!isIndex(index, population)) throw place.at(position).error(notAnIndex(index, population));
  }
  return distinct(new Uint32Array(list));
}

export function distinct(indices: Uint32Array): Uint32Array {
  return indices.sort().filter((index, position) => position === 0 || index !== indices[position - 1]);
}

export function indexOfName(kind: string, name: string, known: readonly string[], place: Place): number {
  const index = known.indexOf(name);
  if (index < 0) throw place.error(unknownName(kind, name, known));
  return index;
}
