// The `vspin` library. Every name here is kept for ever: docs/library.md describes them.

export { type Arithmetic, FitError, InputError, type Warning } from "@vspin/base";
export {
  additionalInput,
  type CellOptions,
  type ComponentOptions,
  cellType,
  inputType,
  membrane,
  synapseShape,
  type TimingDefinition,
  threshold,
  timingRule,
  type WeightDefinition,
  weightRule,
} from "@vspin/cells";
export type { LiveControl, LiveRun, LiveRunOptions, LiveSpikes } from "@vspin/live";
export {
  type CurrentSourceOptions,
  type FileSummary,
  loadNetwork,
  type Network,
  NetworkBuilder,
  type NetworkFile,
  type NetworkOptions,
  type NetworkParameters,
  type NetworkSource,
  type PopulationOptions,
  type PopulationRef,
  type ProjectionOptions,
  Random,
  type RecordOptions,
  type RetinaOptions,
  type RetinaSpikes,
  readRetina,
  streamSeed,
} from "@vspin/network";
export type { MapDocument } from "@vspin/profiler";
export {
  type NetworkModule,
  type PlanOptions,
  type Progress,
  type Run,
  type RunDocument,
  type RunOptions,
  readRun,
  runDocument,
} from "@vspin/simulator";
export * from "./analysis/index.ts";
export { buildNetwork, mapNetwork, simulate, simulateLive } from "./run.ts";
