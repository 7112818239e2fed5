export { BUILT_IN_NETWORKS } from "./networks.ts";
export { runStudy, STUDY_NAMES } from "./studies.ts";
export type * from "./types.ts";
