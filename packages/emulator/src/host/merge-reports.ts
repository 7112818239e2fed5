import type { Warning } from "@vspin/base";
import { type LearningLosses, learningLossWarnings } from "@vspin/compiler";
import type { Mapping } from "@vspin/mapper";
import { nearerOf } from "../apps/approach.ts";
import type { SdramLoad } from "../chip/sdram.ts";
import { digestText } from "../recording/digest.ts";
import { mergeSeries } from "../recording/series.ts";
import { mergeProjectionRecords } from "../synapses/projection-record.ts";
import type { BoardRecord, Overflow, PopulationRecord } from "../types.ts";
import type { ThreadReport } from "./report.ts";

function mergePopulations(parts: PopulationRecord[]): PopulationRecord {
  const spikes = parts.reduce((sum, part) => sum + part.spikes, 0);
  const nearest = spikes === 0 ? parts.map((part) => part.nearest).reduce(nearerOf) : undefined;
  return {
    spikes,
    ...(nearest && { nearest }),
    lastSpikeTick: Math.max(...parts.map(({ lastSpikeTick }) => lastSpikeTick)),
    activity: mergeSeries(
      "sum",
      parts.map(({ activity }) => activity),
    ),
  };
}

function firstOverflow(reports: ThreadReport[]): Overflow | null {
  const found = reports.flatMap(({ overflow }) => overflow ?? []);
  found.sort(
    (a, b) =>
      a.elapsed - b.elapsed ||
      a.overflow.population - b.overflow.population ||
      a.overflow.neuron - b.overflow.neuron,
  );
  return found[0]?.overflow ?? null;
}

function sumLosses(parts: LearningLosses[]): LearningLosses {
  return {
    forgotten: parts.reduce((sum, { forgotten }) => sum + forgotten, 0),
    wrapped: parts.reduce((sum, { wrapped }) => sum + wrapped, 0),
  };
}

function liveInputWarnings(kept: number, unkept: number): Warning[] {
  if (unkept === 0) return [];
  const message =
    `Only the first ${kept} live inputs were kept; ${unkept} more took effect but cannot be replayed. ` +
    "To keep every injected spike, record the injector's spikes.";
  return [{ code: "live_input_not_kept", message }];
}

/** Joins what the threads have counted. */
export function mergeReports(
  mapping: Mapping,
  reports: ThreadReport[],
  sdram: SdramLoad,
): Omit<BoardRecord, "segmentTicks" | "stopped" | "host"> {
  const gather = <Part>(parts: (report: ThreadReport) => Map<number, Part>, index: number): Part[] =>
    reports.flatMap((report) => parts(report).get(index) ?? []);
  const cores = mapping.cores.map((_, core) => gather((report) => report.cores, core)[0]);
  const { events, late, unkept } = reports[0].liveInput ?? { events: [], late: 0, unkept: 0 };
  return {
    spikeDigest: digestText(reports.flatMap((report) => report.digests)),
    synapticEvents: cores.reduce((sum, { synapticEvents }) => sum + synapticEvents, 0),
    populations: mapping.populations.map((_, index) =>
      mergePopulations(gather((report) => report.populations, index)),
    ),
    projections: mapping.projections.map((_, index) =>
      gather((report) => report.projections, index).reduce(mergeProjectionRecords),
    ),
    cores,
    chips: reports[0].chips.map((chip, index) => ({ ...chip, sdram: sdram.load(index) })),
    peakLoad: mergeSeries(
      "max",
      reports.map(({ peakLoad }) => peakLoad),
    ),
    lagTicks: mergeSeries(
      "max",
      reports.map(({ lagTicks }) => lagTicks),
    ),
    liveInput: { events, late },
    overflow: firstOverflow(reports),
    warnings: [
      ...mapping.network.projections.flatMap(({ label }, index) =>
        learningLossWarnings(sumLosses(gather((report) => report.losses, index)), label),
      ),
      ...liveInputWarnings(events.length, unkept),
    ],
  };
}
