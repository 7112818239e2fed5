export * from "./choices.ts";
export * from "./errors.ts";
export { parseJson } from "./json.ts";
export * from "./names.ts";
export { readData } from "./read-data.ts";
export { openToRead, readText, textDecoder } from "./read-text.ts";
export * from "./rounding.ts";
export { parseWith, placeOf } from "./schema.ts";
export { openSafely, type SafeFile, writeFileSafely } from "./write.ts";
