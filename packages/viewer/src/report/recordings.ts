import type { Connections, PopulationRecording } from "@vspin/emulator";
import type { Recorder } from "@vspin/network";
import type { Run } from "@vspin/simulator";

/** A run whose recordings are taken one at a time, so that a run file never has to be all in memory. */
export interface RecordedRun {
  run: Run;
  hasWeights: boolean;
  recording(segment: number, recorder: Recorder): PopulationRecording;
  connections(projection: number): Connections;
}

/** For a run that kept its recordings. */
export function inMemory(run: Run): RecordedRun {
  const { recordings, connections = [] } = run;
  return {
    run,
    hasWeights: run.connections !== undefined,
    recording: (segment, { population }) => recordings[segment][population],
    connections: (projection) => connections[projection],
  };
}

/** One recorder's data in each segment, with the ticks that ran before that segment. */
export function* segmentsOf(source: RecordedRun, recorder: Recorder) {
  let start = 0;
  for (const [segment, ticks] of source.run.record.segmentTicks.entries()) {
    yield { start, ...source.recording(segment, recorder) };
    start += ticks;
  }
}
