import { formatCount, sum } from "@vspin/base";
import { isSampled } from "@vspin/network";
import type { RecordedRun, Run } from "@vspin/simulator";
import { note, plotted } from "./blocks.ts";
import { type BandSource, rasterOf } from "./raster.ts";
import { signalsOf } from "./signals.ts";
import type { RateLine, Section, Timeline } from "./types.ts";

const MOST_SIGNALS = 48;
const MOST_RATES = 128;

export function bandsOf(source: RecordedRun): BandSource[] {
  const { populations, recorders } = source.run.mapping.network;
  return recorders
    .filter(({ variable }) => variable === "spikes")
    .sort((a, b) => a.population - b.population)
    .map((recorder) => {
      const { population } = recorder;
      return { label: populations[population].label, colour: population, source, recorder };
    });
}

export function ratesOf({ mapping, record }: Run): RateLine[] {
  return mapping.network.populations.map(({ label, size, kind }, index) => ({
    label,
    colour: index,
    size,
    isSource: kind !== "neuron",
    spikes: [...record.populations[index].activity.values],
  }));
}

/** The time on the common axis at which a segment starts. */
export function startMs({ mapping, record }: Run, segment: number): number {
  return sum(record.segmentTicks.slice(0, segment)) * mapping.network.timestepMs;
}

interface Content {
  bands: BandSource[];
  rates: RateLine[];
  marks?: Timeline["marks"];
}

/** Everything that changes with time. Nothing for a run of no ticks. */
export function timelineSections(source: RecordedRun, content: Content): Section[] {
  const { run } = source;
  const { timestepMs, recorders } = run.mapping.network;
  const { segmentTicks, populations, peakLoad, lagTicks } = run.record;
  const ticks = sum(segmentTicks);
  if (ticks === 0) return [];
  const signals = recorders.filter((recorder) => isSampled(recorder) && recorder.neurons?.length !== 0);
  const rates = content.rates.toSorted((a, b) => Number(a.isSource) - Number(b.isSource));
  const resets = segmentTicks.slice(1).map((_, i) => ({ ms: startMs(run, i + 1), label: "reset" }));
  const timeline: Timeline = {
    kind: "timeline",
    timestepMs,
    ticks,
    isCounted: run.counted !== undefined,
    marks: [...(content.marks ?? []), ...resets],
    ...rasterOf(content.bands),
    rates: { binTicks: populations[0].activity.binTicks, populations: rates.slice(0, MOST_RATES) },
    signals: signalsOf(source, signals.slice(0, MOST_SIGNALS)),
    load: {
      binMs: peakLoad.binTicks * timestepMs,
      percent: Array.from(peakLoad.values, (load) => plotted(100 * load)),
      lagMs: Array.from(lagTicks.values, (lag) => plotted(lag * timestepMs)),
    },
  };
  const cut = (most: number, count: number, what: string) =>
    count > most && `Only the first ${most} of ${formatCount(count)} ${what} are drawn.`;
  const notes = [
    content.bands.length === 0 && "No spikes were recorded. For a raster, add them to the network's record.",
    resets.length > 0 && "Time runs on through each reset.",
    cut(MOST_RATES, rates.length, "rates"),
    cut(MOST_SIGNALS, signals.length, "recorded variables"),
  ].filter((text) => text !== false);
  return [{ title: "Activity", blocks: [...notes.map(note), timeline] }];
}
