export { plasticityDemand } from "./demand.ts";
export { DOPAMINE_STEPS } from "./single/dopamine.ts";
export type { SynapseLearner } from "./single/learner.ts";
export type { Learner, LearningLosses } from "./types.ts";
export { checkLearning, learningLossWarnings } from "./warnings.ts";
