export { plasticityDemand } from "./demand.ts";
export type { Learner, LearnerPlan, PlasticityDemand } from "./types.ts";
