export { ruleValues } from "./constants.ts";
export { type TimingDefinition, timingRule, type WeightDefinition, weightRule } from "./definitions.ts";
export { plasticityModel } from "./model.ts";
export { BOARD_TRACE_BITS, mentions } from "./programs.ts";
export { expressionsOf } from "./scope.ts";
export { SHORT_TERM_RULES, TIMING_RULES } from "./timing-rules.ts";
export type * from "./types.ts";
export { WEIGHT_RULES } from "./weight-rules.ts";
