import { spawnSync } from "node:child_process";
import type { Machine } from "@vspin/machine";

/** Imports nothing of the toolchain, and nothing from the working folder. */
const PROBE = `
import sys
sys.path = [folder for folder in sys.path if folder]
import json
from importlib import metadata
found = metadata.distribution("SpiNNMan")
print(json.dumps({"release": found.version.split("!")[-1], "site": str(found.locate_file(""))}))`;

interface Toolchain {
  release: string;
  /** The folder that holds its packages. */
  site: string;
}

/** The one in the Python of `VSPIN_PYTHON`, or else in `python3`. */
export function toolchainAtHand(): Toolchain | undefined {
  const python = process.env.VSPIN_PYTHON || "python3";
  const { status, stdout } = spawnSync(python, ["-c", PROBE], { encoding: "utf8", timeout: 10_000 });
  const line = status === 0 ? /^\{"release".*$/m.exec(stdout) : null;
  return line ? JSON.parse(line[0]) : undefined;
}

/** The last SCAMP 3. A toolchain refuses any major version but its own, and 7.2 was the first with 4. */
export const OLDER_FIRMWARE = "3.4.2";
export const NEWER_FIRMWARE = "4.0.0";

export function firmwareFor(toolchain: Toolchain | undefined): string {
  const [major, minor] = toolchain?.release.split(".").map(Number) ?? [];
  return major < 7 || (major === 7 && minor < 2) ? OLDER_FIRMWARE : NEWER_FIRMWARE;
}

/** The `version` of the toolchain's configuration: the four-chip board or the 48-chip one. */
export function boardVersion({ width, height }: Machine): number {
  return width <= 2 && height <= 2 ? 3 : 5;
}
