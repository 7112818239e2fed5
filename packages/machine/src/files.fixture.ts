import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export function samplePath(name: string): string {
  return fileURLToPath(new URL(`samples/${name}`, import.meta.url));
}

/** Saves a file that lasts as long as the test. */
export function saved(name: string, content: string | Buffer): string {
  const folder = mkdtempSync(join(tmpdir(), "vspin-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** The same text as editors on different systems save it. */
export const ENCODINGS: [string, (text: string) => Buffer][] = [
  ["a byte-order mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16 and CR LF", (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["Windows-1252", (text) => Buffer.from(text, "latin1")],
  ["blank lines", (text) => Buffer.from(`\n${text.replaceAll("\n", " \n\n")}`)],
];
