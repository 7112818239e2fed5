export * from "./compress/index.ts";
export type * from "./types.ts";
