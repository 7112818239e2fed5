import { countOf, formatCount, sum } from "@vspin/base";
import type { Recorder } from "@vspin/network";
import { type RecordedRun, spikeCounts, spikePieces } from "@vspin/simulator";
import { fairShares } from "./blocks.ts";
import { segmentsOf } from "./recordings.ts";
import type { RasterBand, Timeline } from "./types.ts";

/** At about ten bytes each. */
const MOST_SPIKES = 200_000;
const MOST_BANDS = 96;

export interface BandSource extends Pick<RasterBand, "label" | "colour"> {
  source: RecordedRun;
  recorder: Recorder;
}

function spikesByNeuron({ source, recorder }: BandSource): Float64Array {
  const counts = new Float64Array(source.run.mapping.network.populations[recorder.population].size);
  for (const { segment } of segmentsOf(source)) {
    for (const [neuron, count] of spikeCounts(source, segment, recorder).entries()) counts[neuron] += count;
  }
  return counts;
}

/**
 * Whole trains of evenly spaced neurons are kept, since dropping single spikes would falsify intervals.
 * Only where one train is too much are its spikes thinned as well.
 */
function thinning(counts: Float64Array, allowed: number): { kept: Uint8Array; spikeStep: number } {
  const firing = [...counts.keys()].filter((neuron) => counts[neuron] > 0);
  for (let step = Math.ceil(sum(counts) / allowed) || 1; ; step = Math.ceil(step * 1.1)) {
    const chosen = firing.filter((_, rank) => rank % step === 0);
    const spikes = sum(chosen.map((neuron) => counts[neuron]));
    if (spikes > allowed && chosen.length > 1) continue;
    const kept = new Uint8Array(counts.length);
    for (const neuron of chosen) kept[neuron] = 1;
    return { kept, spikeStep: Math.ceil(spikes / allowed) || 1 };
  }
}

function bandOf({ label, colour, source, recorder }: BandSource, counts: Float64Array, allowed: number) {
  const { kept, spikeStep } = thinning(counts, allowed);
  const band: RasterBand = { label, colour, size: counts.length, gaps: [], neurons: [] };
  let [met, last] = [0, 0];
  for (const { segment, start } of segmentsOf(source)) {
    for (const { ticks, neurons } of spikePieces(source, segment, recorder, { kept })) {
      for (let i = 0; i < ticks.length; i++) {
        if (met++ % spikeStep !== 0) continue;
        band.gaps.push(start + ticks[i] - last);
        band.neurons.push(neurons[i]);
        last = start + ticks[i];
      }
    }
  }
  return { band, spikeStep };
}

export function rasterOf(all: BandSource[], budget = MOST_SPIKES): Pick<Timeline, "raster" | "rasterNote"> {
  const sources = all.slice(0, MOST_BANDS);
  const counts = sources.map(spikesByNeuron);
  const totals = counts.map(sum);
  const shares = fairShares(totals, budget);
  const made = sources.map((source, i) => bandOf(source, counts[i], shares[i]));
  const raster = made.map(({ band }) => band);
  const drawn = sum(raster.map(({ gaps }) => gaps.length));
  const notes = [
    drawn < sum(totals) &&
      `Thinned for drawing: ${formatCount(drawn)} of ${countOf(sum(totals), "recorded spike")} are shown, from evenly spaced neurons.`,
    ...made.map(
      ({ band, spikeStep }) =>
        spikeStep > 1 && `${band.label} shows one in ${formatCount(spikeStep)} of one neuron's spikes.`,
    ),
    all.length > MOST_BANDS &&
      `Only the first ${MOST_BANDS} of ${formatCount(all.length)} rasters are drawn.`,
  ].filter(Boolean);
  return { raster, rasterNote: notes.join(" ") || undefined };
}
