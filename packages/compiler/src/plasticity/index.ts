export { plasticityDemand } from "./demand.ts";
export type { Learner, LearningLosses } from "./types.ts";
export { checkLearning, learningLossWarnings } from "./warnings.ts";
