export { Random } from "./random/random.ts";
export { drawValues } from "./random/samplers.ts";
export { streamSeed } from "./random/seed.ts";
export { magnitudesOf, type Statistics, statisticsOf } from "./random/statistics.ts";
export { delayTicks, ticksOf } from "./ticks.ts";
export type * from "./types.ts";
export { expectedSynapses } from "./wiring/shape.ts";
export { createWiring } from "./wiring/wiring.ts";
