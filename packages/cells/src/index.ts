export { type CellDefinition, cellSchema } from "./definition.ts";
export { DOUBLE_FUNCTIONS, evaluate } from "./equations/evaluate.ts";
export {
  drawsRandom,
  type Expression,
  type Operator,
  printExpression,
  walk,
} from "./equations/expression.ts";
export { FIXED_EXP, fixedExp } from "./equations/fixed-exp.ts";
export { fixedWave } from "./equations/fixed-sine.ts";
export * from "./helpers.ts";
export { CELL_TYPES } from "./library/index.ts";
export { cellModel, programOf } from "./model.ts";
export * from "./plasticity/index.ts";
export type * from "./types.ts";
