import type { RecordedRun } from "@vspin/simulator";

/** Each segment, with the ticks that ran before it. */
export function* segmentsOf({ run }: RecordedRun): Generator<{ segment: number; start: number }> {
  let start = 0;
  for (const [segment, ticks] of run.record.segmentTicks.entries()) {
    yield { segment, start };
    start += ticks;
  }
}
