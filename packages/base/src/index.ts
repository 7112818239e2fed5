export * from "./choices.ts";
export * from "./errors.ts";
export * from "./names.ts";
export * from "./rounding.ts";
