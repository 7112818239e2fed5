export {
  type CurrentSourceOptions,
  NetworkBuilder,
  type NetworkOptions,
  type PopulationOptions,
  type PopulationRef,
  type ProjectionOptions,
  type RecordOptions,
} from "./builder.ts";
export * from "./dynamics.ts";
export { parseNetwork, parseStep } from "./file/parse.ts";
export type { NetworkFile } from "./file/schema.ts";
export { networkToFile } from "./file/to-file.ts";
export { inputEndMs } from "./input-end.ts";
export { describeFile, type FileSummary } from "./lists/summary.ts";
export { buildNetwork, loadNetwork } from "./load.ts";
export { importNetworkModule, isNetworkModule } from "./module.ts";
export { PopulationStreams } from "./random/population-streams.ts";
export { Random } from "./random/random.ts";
export { streamSeed } from "./random/seed.ts";
export {
  magnitudesOf,
  probabilityBelow,
  type Statistics,
  statisticsOf,
} from "./random/statistics.ts";
export { EXPONENTIAL, NORMAL } from "./random/ziggurat.ts";
export type { RetinaOptions } from "./retina/options.ts";
export { type RetinaSpikes, readRetina } from "./retina/retina.ts";
export type { NetworkParameters, NetworkSource } from "./source.ts";
export { delayTicks, flooredDelayTicks, msOf, ticksOf } from "./ticks.ts";
export type * from "./types.ts";
export {
  type Axis,
  isLocal,
  mostTargets,
  ownValues,
  pooledShape,
  receptorsOf,
  type Stencil,
  stencilOf,
  synapsesFrom,
} from "./wiring/stencil.ts";
export { createWiring } from "./wiring/wiring.ts";
