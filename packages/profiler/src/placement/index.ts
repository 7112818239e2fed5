export { countedTraffic } from "./counted.ts";
export { mapDocument } from "./document.ts";
export type * from "./types.ts";
