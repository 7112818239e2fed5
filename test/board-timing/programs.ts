import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";

/** A file of a GitHub repository at a commit. The programs belong to their authors, so they are read from clones. */
export function timedFile(repository: string, commit: string, path: string): Buffer {
  const clone = join(process.env.VSPIN_TIMED_PROGRAMS ?? "", repository.split("/")[1]);
  if (!existsSync(clone))
    throw new Error(
      `Clone github.com/${repository} into a folder, and set VSPIN_TIMED_PROGRAMS to that folder.`,
    );
  return execFileSync("git", ["-C", clone, "show", `${commit}:${path}`], { maxBuffer: 2 ** 26 });
}

/** Prints our figure beside the board's, and gives the relative error. */
export function error(name: string, ours: number, board: number): number {
  console.log(`${name}: ${Number(ours.toPrecision(4))} here, ${board} on a board`);
  return Math.abs(ours / board - 1);
}
