import { InputError } from "@vspin/base";
import { checkPositive, checkSample } from "./checks.ts";

/** NaN for no values. */
export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** With n - 1 in the divisor; NaN for fewer than two values. */
export function standardDeviation(values: ArrayLike<number>): number {
  if (values.length < 2) return Number.NaN;
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return Math.sqrt(squares / (values.length - 1));
}

/** NaN for no values. */
export function median(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Equal bins over `[from, to)`; the last is narrower if `width` does not divide the range. */
export interface Bins {
  from: number;
  to: number;
  width: number;
}

/** A decimal such as 0.3 lies a rounding error from the bin edge that it means. In bin widths. */
const EDGE_SLACK = 1e-9;
const MOST_BINS = 1e8;

/** How many values fall in each bin. Those outside the range are not counted. */
export function histogram(values: ArrayLike<number>, bins: Bins): Float64Array {
  return addToHistogram(emptyHistogram(bins), values, bins);
}

export function emptyHistogram({ from, to, width }: Bins): Float64Array {
  checkPositive(width, "bin width");
  const count = Math.ceil((to - from) / width - EDGE_SLACK);
  if (!(count >= 1 && count <= MOST_BINS)) {
    throw new InputError(
      "bins",
      `${from} to ${to} by ${width} gives ${count} bins. Ask for 1 to ${MOST_BINS}.`,
    );
  }
  return new Float64Array(count);
}

export function addToHistogram(counts: Float64Array, values: ArrayLike<number>, bins: Bins): Float64Array {
  const { from, to, width } = bins;
  for (let i = 0; i < values.length; i++) {
    if (values[i] >= from && values[i] < to) {
      counts[Math.min(counts.length - 1, Math.floor((values[i] - from) / width + EDGE_SLACK))]++;
    }
  }
  return counts;
}

/** The Kolmogorov-Smirnov distance: the largest gap between two samples' cumulative distributions. */
export function ksDistance(first: ArrayLike<number>, second: ArrayLike<number>): number {
  checkSample(first, "first", 1);
  checkSample(second, "second", 1);
  const a = Float64Array.from(first).sort();
  const b = Float64Array.from(second).sort();
  let largest = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    const value = Math.min(a[i], b[j]);
    while (i < a.length && a[i] === value) i++;
    while (j < b.length && b[j] === value) j++;
    largest = Math.max(largest, Math.abs(i / a.length - j / b.length));
  }
  return largest;
}
