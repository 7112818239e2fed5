import { collectRecordings, type PopulationRecording } from "@vspin/emulator";
import type { Recorder } from "@vspin/network";
import type { Run } from "../types.ts";
import type { RecordedRun } from "./chunk-index.ts";

function* loaded(source: RecordedRun, segment: number, recorders: Recorder[]) {
  for (const recorder of recorders)
    for (const { load } of source.chunks(segment, recorder)) yield { ...load(), segment: 0 };
}

/** All that these recorders took in a segment, in memory and by population. */
export function wholeSegment(
  source: RecordedRun,
  segment: number,
  recorders: Recorder[],
): PopulationRecording[] {
  const { mapping, record } = source.run;
  const chunks = loaded(source, segment, recorders);
  return collectRecordings({ ...mapping.network, recorders }, chunks, [record.segmentTicks[segment]])[0];
}

export function wholeRecordings(source: RecordedRun): Run["recordings"] {
  const { mapping, record } = source.run;
  return record.segmentTicks.map((_, segment) => wholeSegment(source, segment, mapping.network.recorders));
}
