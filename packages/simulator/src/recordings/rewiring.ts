import type { RewiringChunk, RewiringRecording } from "@vspin/emulator";
import type { Recorder } from "@vspin/network";
import type { RecordedRun } from "./chunk-index.ts";

/** The synapses that were formed and eliminated, in the order in which they were recorded. */
export function* rewiringPieces(
  source: RecordedRun,
  segment: number,
  recorder: Recorder,
): Generator<RewiringRecording> {
  for (const { load } of source.chunks(segment, recorder)) yield load() as RewiringChunk;
}
