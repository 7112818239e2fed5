export * from "./energy/index.ts";
export * from "./placement/index.ts";
export * from "./slippage/index.ts";
