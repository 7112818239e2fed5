import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** A file or folder of the reference results. Validation fails without them; it never skips. */
export function referencePath(...parts: string[]): string {
  const root =
    process.env.VSPIN_REFERENCE ?? fileURLToPath(new URL("../../../shared/reference", import.meta.url));
  const path = join(root, ...parts);
  if (!existsSync(path)) throw new Error(`${path} is missing. Set VSPIN_REFERENCE to the reference folder.`);
  return path;
}
