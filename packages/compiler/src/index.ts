export { checkConstants } from "./check.ts";
export { cellDemand } from "./demand.ts";
export { interpretKernel } from "./interpreter.ts";
export { bindKernel, compileKernel } from "./kernel.ts";
export { layoutKernel } from "./layout.ts";
export * from "./plasticity/index.ts";
export type * from "./types.ts";
