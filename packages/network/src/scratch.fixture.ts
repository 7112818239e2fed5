import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

/** Gives a test file a folder outside the checkout. The function returned saves a file there and gives its path. */
export function scratchFiles(): (name: string, content: string | Uint8Array) => string {
  const folder = mkdtempSync(join(tmpdir(), "vspin-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name, content) => {
    // Some file systems flush a file that is overwritten, which would slow the fuzzing.
    rmSync(join(folder, name), { force: true });
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

export function samplePath(name: string): string {
  return fileURLToPath(new URL(`samples/${name}`, import.meta.url));
}
