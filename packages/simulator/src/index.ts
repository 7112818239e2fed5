export {
  type Comparison,
  type ComparisonDocument,
  compareArithmetic,
  comparisonDocument,
} from "./compare.ts";
export { type RunDocument, runDocument } from "./document.ts";
export { csvCell } from "./export/csv.ts";
export { exportRun } from "./export/index.ts";
export { checkOptions, OPTION_NAMES } from "./options.ts";
export { planRun } from "./plan.ts";
export type { RecordedRun } from "./recordings/chunk-index.ts";
export { signalPieces, signalShape } from "./recordings/signals.ts";
export { spikeCounts, spikePieces } from "./recordings/spikes.ts";
export { Spool } from "./recordings/spool.ts";
export { wholeRecordings } from "./recordings/whole.ts";
export { repeatOptions } from "./repeat.ts";
export { isRunFile } from "./run-file/frames.ts";
export { type Outline, outlineNetwork } from "./run-file/outline.ts";
export { openRunFile, type RunFile, readRun } from "./run-file/reader.ts";
export { createRunWriter, type RunWriter } from "./run-file/writer.ts";
export { openSimulation, simulate } from "./simulate.ts";
export type * from "./types.ts";
export { VERSION } from "./version.ts";
export { inputEndedNotes } from "./warnings/input-end.ts";
