import { fileURLToPath } from "node:url";
import { scratchFolder } from "../../../test/scratch.ts";

export function samplePath(name: string): string {
  return fileURLToPath(new URL(`samples/${name}`, import.meta.url));
}

/** The same text as editors on different systems save it. */
export const ENCODINGS: [string, (text: string) => Buffer][] = [
  ["a byte-order mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16 and CR LF", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["Windows-1252", (text) => Buffer.from(text, "latin1")],
  ["blank lines", (text) => Buffer.from(`\n${text.replaceAll("\n", " \n\n")}`)],
];

export const saved = scratchFolder().write;
