export * from "./placement/index.ts";
