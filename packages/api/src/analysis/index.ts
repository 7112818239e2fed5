export { type BootstrapOptions, bootstrapEqualMeans, type EqualMeansTest } from "./bootstrap.ts";
export { type BandPassOptions, bandPass } from "./filter.ts";
export { populationMean, type Signal, spikeTrains } from "./recordings.ts";
export { type Spectrum, type WelchOptions, welch } from "./spectrum.ts";
export {
  cellRates,
  interspikeIntervals,
  intervalVariation,
  meanRate,
  pairCorrelations,
  rateHistogram,
  type SpikeTrains,
  spikesBetween,
} from "./spikes.ts";
export { type Bins, histogram, ksDistance, mean, median, standardDeviation } from "./statistics.ts";
