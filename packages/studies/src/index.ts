export { BUILT_IN_NETWORKS } from "./networks.ts";
export type * from "./types.ts";
