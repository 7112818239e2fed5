export { cellDemand } from "./demand.ts";
export * from "./plasticity/index.ts";
export type * from "./types.ts";
