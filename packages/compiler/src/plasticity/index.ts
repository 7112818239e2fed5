export { createLearner } from "./compiled.ts";
export { plasticityDemand } from "./demand.ts";
export { interpretLearner } from "./interpreted.ts";
export type { Learner, LearningLosses } from "./types.ts";
export { checkLearning, learningLossWarnings } from "./warnings.ts";
