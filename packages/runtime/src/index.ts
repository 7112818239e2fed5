export { Arena, Scratch } from "./arena.ts";
export { Barrier, barrierBytes } from "./barrier.ts";
export { BINS, quantileOf } from "./histogram.ts";
export { Pacer } from "./pacer.ts";
export type { ServiceStart } from "./protocol.ts";
export { serve, type WorkerEntry } from "./serve.ts";
export { startWorkers, type Workers } from "./workers.ts";
