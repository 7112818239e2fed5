import { InputError } from "@vspin/base";
import { addToHistogram, type Bins, emptyHistogram, histogram, mean } from "./statistics.ts";

/** The spikes of some cells over a stretch of time `[fromMs, toMs)`. */
export interface SpikeTrains {
  /** Per cell, its spike times in ms, ascending. */
  timesMs: Float64Array[];
  fromMs: number;
  toMs: number;
}

/** The part of the trains in `[fromMs, toMs)`. */
export function spikesBetween(trains: SpikeTrains, fromMs: number, toMs = trains.toMs): SpikeTrains {
  if (!(fromMs >= trains.fromMs && fromMs < toMs && toMs <= trains.toMs)) {
    throw new InputError(
      "window",
      `${fromMs} to ${toMs} ms is not a stretch of the recording. Stay within ${trains.fromMs} to ${trains.toMs} ms.`,
    );
  }
  const timesMs = trains.timesMs.map((times) => times.filter((time) => time >= fromMs && time < toMs));
  return { timesMs, fromMs, toMs };
}

/** Each cell's rate, in Hz. */
export function cellRates({ timesMs, fromMs, toMs }: SpikeTrains): Float64Array {
  return Float64Array.from(timesMs, (times) => (1000 * times.length) / (toMs - fromMs));
}

/** The mean rate of a cell, in Hz. */
export function meanRate(trains: SpikeTrains): number {
  return mean(cellRates(trains));
}

/** The mean rate of a cell in each bin of time, in Hz. A short last bin is scaled by its own length. */
export function rateHistogram(trains: SpikeTrains, binMs: number): Float64Array {
  const bins = timeBins(trains, binMs);
  const counts = emptyHistogram(bins);
  for (const times of trains.timesMs) addToHistogram(counts, times, bins);
  return counts.map((count, bin) => {
    const lengthMs = Math.min(binMs, bins.to - bins.from - bin * binMs);
    return (1000 * count) / (lengthMs * trains.timesMs.length);
  });
}

/** Per cell, the times between its spikes, in ms. */
export function interspikeIntervals({ timesMs }: SpikeTrains): Float64Array[] {
  return timesMs.map((times) => times.subarray(1).map((time, i) => time - times[i]));
}

/**
 * The coefficient of variation of the intervals of each cell with at least three spikes: 0 for a clock, near 1
 * for a Poisson train. The deviation has n in its divisor, as in Elephant and `scipy.stats.variation`.
 */
export function intervalVariation(trains: SpikeTrains): Float64Array {
  const usable = interspikeIntervals(trains).filter(
    (intervals) => intervals.length >= 2 && mean(intervals) > 0,
  );
  return Float64Array.from(usable, (intervals) => {
    const centre = mean(intervals);
    return Math.sqrt(mean(intervals.map((interval) => (interval - centre) ** 2))) / centre;
  });
}

/**
 * Pearson's correlation of binned spike counts, for each pair (0, 1), (0, 2), ... of the first `cells` cells
 * whose counts vary. A silent cell has no correlation, and is passed over.
 */
export function pairCorrelations(trains: SpikeTrains, binMs: number, cells = 250): Float64Array {
  const bins = timeBins(trains, binMs);
  const binned: BinnedTrain[] = [];
  for (const times of trains.timesMs) {
    if (binned.length >= cells) break;
    const train = binTrain(times, bins);
    if (train.spread > 0) binned.push(train);
  }
  return Float64Array.from(binned.flatMap((a, i) => binned.slice(i + 1).map((b) => correlate(a, b))));
}

function timeBins({ fromMs, toMs }: SpikeTrains, binMs: number): Bins {
  return { from: fromMs, to: toMs, width: binMs };
}

interface BinnedTrain {
  counts: Float64Array;
  /** The bins that hold a spike; they are few, and only they add to a product. */
  occupied: number[];
  mean: number;
  /** The root of the summed squared deviations. */
  spread: number;
}

function binTrain(times: Float64Array, bins: Bins): BinnedTrain {
  const counts = histogram(times, bins);
  const centre = mean(counts);
  const occupied: number[] = [];
  let squares = 0;
  for (let bin = 0; bin < counts.length; bin++) {
    if (counts[bin] > 0) occupied.push(bin);
    squares += (counts[bin] - centre) ** 2;
  }
  return { counts, occupied, mean: centre, spread: Math.sqrt(squares) };
}

function correlate(a: BinnedTrain, b: BinnedTrain): number {
  let products = 0;
  for (const bin of a.occupied) products += a.counts[bin] * b.counts[bin];
  return (products - a.counts.length * a.mean * b.mean) / (a.spread * b.spread);
}
