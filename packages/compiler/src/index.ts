export * from "./plasticity/index.ts";
export type * from "./types.ts";
