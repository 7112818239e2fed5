export { livePage } from "./live/page.ts";
export * from "./report/index.ts";
