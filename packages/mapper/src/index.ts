export * from "./compress/index.ts";
export { CORE_KINDS } from "./core-kinds.ts";
export { mapNetwork, mapOnEnoughBoards } from "./map.ts";
export { expectedRates } from "./plan/rates.ts";
export { LONGEST_ROW_WORDS, ROW_HEADER_WORDS } from "./plan/rows.ts";
export { expectedSynapses } from "./plan/synapses.ts";
export { trafficByProjection } from "./route/causes.ts";
export { expectedTraffic, type Traffic, totalLinkLoad } from "./route/traffic.ts";
export type * from "./types.ts";
