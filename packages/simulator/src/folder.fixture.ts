import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** Gives paths in a folder that is removed after the test file. */
export function scratchPaths(): (name: string) => string {
  const folder = mkdtempSync(join(tmpdir(), "vspin-simulator-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name) => join(folder, name);
}
