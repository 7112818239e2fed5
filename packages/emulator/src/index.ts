export { type Board, loadBoard } from "./board.ts";
export { kernelPlan } from "./cores/kernel-plan.ts";
export { TableWalker } from "./fabric/tree.ts";
export * from "./recording/collect.ts";
export type * from "./types.ts";
