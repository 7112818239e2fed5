import type { Axis } from "../types.ts";

/** Six significant figures are more than a plot shows, and keep a saved study small. */
export function plotted(values: ArrayLike<number>): number[] {
  return Array.from(values, (value) => Number(value.toPrecision(6)));
}

export function series(label: string, values: ArrayLike<number>): Axis {
  return { label, values: plotted(values) };
}

/** `count` evenly spaced values. */
export function evenAxis(label: string, first: number, step: number, count: number): Axis {
  return series(
    label,
    Array.from({ length: count }, (_, i) => first + i * step),
  );
}

/** The element-by-element mean of equally long lists, such as one trace from each trial. */
export function averaged(lists: ArrayLike<number>[]): Float64Array {
  const sums = new Float64Array(lists[0].length);
  for (const list of lists) for (let i = 0; i < sums.length; i++) sums[i] += list[i];
  return sums.map((sum) => sum / lists.length);
}
