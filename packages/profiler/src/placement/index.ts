export { mapDocument } from "./document.ts";
export type * from "./types.ts";
