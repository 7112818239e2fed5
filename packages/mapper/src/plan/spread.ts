import {
  type Distribution,
  magnitudesOf,
  probabilityBelow,
  type Statistics,
  statisticsOf,
  type Value,
} from "@vspin/network";

/** The chance that the toolchain accepts of any one of a projection's draws passing its estimate. */
export const CHANCE_PER_PROJECTION = 0.01;

/** The statistics of values, remembered: each takes an integration, and many projections share them. */
export interface Spreads {
  of(value: Value, draws: number): Statistics;
  ofMagnitudes(value: Value, draws: number): Statistics;
  below(value: Distribution, limit: number): number;
}

export function createSpreads(): Spreads {
  return {
    of: remembered(statisticsOf),
    ofMagnitudes: remembered(magnitudesOf),
    below: remembered(probabilityBelow),
  };
}

function remembered<Input extends Value, Result>(work: (value: Input, argument: number) => Result) {
  const known = new Map<string, Result>();
  return (value: Input, argument: number): Result => {
    if (typeof value === "number" || value instanceof Float64Array) return work(value, argument);
    const key = `${argument} ${value.distribution} ${Object.entries(value.parameters)}`;
    const result = known.get(key) ?? work(value, argument);
    known.set(key, result);
    return result;
  };
}
