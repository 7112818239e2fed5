export * from "./router.ts";
export * from "./toolchain.ts";
export type * from "./types.ts";
