import { type SpawnSyncOptions, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const VSPIN = fileURLToPath(new URL("../bin/vspin.js", import.meta.url));

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Runs the command as a user would. */
export function vspin(args: string[], options: SpawnSyncOptions = {}): Outcome {
  return spawnSync(process.execPath, [VSPIN, ...args], { maxBuffer: 2 ** 30, ...options, encoding: "utf8" });
}

/** Runs the command with `--json`, and throws unless it succeeds. */
export function vspinJson<Document>(args: string[], options: SpawnSyncOptions = {}): Document {
  const { status, stdout, stderr } = vspin([...args, "--json"], options);
  if (status !== 0) throw new Error(`vspin ${args.join(" ")} exited ${status}:\n${stderr}`);
  return JSON.parse(stdout);
}
