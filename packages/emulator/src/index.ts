export { kernelPlan } from "./apps/kernel-plan.ts";
export { type Board, loadBoard } from "./board.ts";
export { TableWalker } from "./chip/tree.ts";
export * from "./recording/collect.ts";
export { SpikeDigest } from "./recording/digest.ts";
export { SeriesBuilder } from "./recording/series.ts";
export { emptyConnections } from "./synapses/connections.ts";
export type * from "./types.ts";
