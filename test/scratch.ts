import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** A folder for one test file, removed after it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "vspin-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return {
    folder,
    path: (name: string) => join(folder, name),
    /** Writes text and bytes as they are and anything else as JSON, and returns the path. */
    write(name: string, content: unknown): string {
      const isRaw = typeof content === "string" || content instanceof Uint8Array;
      // Some file systems flush a file that is overwritten, which would slow the fuzzing.
      rmSync(join(folder, name), { force: true });
      writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content));
      return join(folder, name);
    },
  };
}
