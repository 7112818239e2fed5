export { BACKENDS, type Backend, type BackendName } from "./backends.ts";
export { checkConstants } from "./check.ts";
export { cellDemand } from "./demand.ts";
export { earlyInput } from "./early-input.ts";
export { layoutKernel } from "./layout.ts";
export * from "./plasticity/index.ts";
export type * from "./types.ts";
