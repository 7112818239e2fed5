export { bootMachine } from "./boot.ts";
export { readConfig, withConfig } from "./config.ts";
export { inCamelCase, machinesFolder } from "./description.ts";
export { type BootDocument, bootDocument } from "./document.ts";
export { LINK_NAMES } from "./geometry.ts";
export { routesTo } from "./point-to-point.ts";
export * from "./router.ts";
export * from "./toolchain.ts";
export type * from "./types.ts";
