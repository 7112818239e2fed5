export { PageTap } from "./page/tap.ts";
export type * from "./page/types.ts";
export { type LiveRunOptions, simulateLive } from "./simulate-live.ts";
export { liveOptionsOf, simulateTapped } from "./taps.ts";
export type * from "./types.ts";
export { UdpTap } from "./udp/tap.ts";
