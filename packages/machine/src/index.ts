export { bootMachine } from "./boot.ts";
export { readConfig, withConfig } from "./config.ts";
export { type BootDocument, bootDocument } from "./document.ts";
export { LINK_NAMES } from "./geometry.ts";
export * from "./router.ts";
export * from "./toolchain.ts";
export type * from "./types.ts";
