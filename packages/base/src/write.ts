import * as fs from "node:fs";
import { dirname } from "node:path";
import { InputError } from "./errors.ts";
import { explained, IS_A_FOLDER } from "./system-errors.ts";
import { temporaryPath } from "./temporary.ts";

/** A file that appears whole or not at all. Until `commit`, whatever was at its path is untouched. */
export interface SafeFile {
  write(data: Uint8Array | string): void;
  commit(): void;
  /** Does nothing after `commit`, so it suits a `finally`. */
  discard(): void;
}

export function writeFileSafely(path: string, data: Uint8Array | string): void {
  const file = openSafely(path);
  file.write(data);
  file.commit();
}

/** Starts a temporary file beside `path`, so a path that cannot be written is found at once. */
export function openSafely(path: string): SafeFile {
  const { descriptor, move } = openBeside(path);
  let isOpen = true;
  const close = () => {
    if (!isOpen) return;
    isOpen = false;
    fs.closeSync(descriptor);
  };
  const discard = () => {
    process.off("exit", discard);
    close();
    if (move) fs.rmSync(move.from, { force: true });
  };
  const orDiscard = (action: () => void) => {
    if (!isOpen) throw new Error(`${path} is already closed`);
    try {
      action();
    } catch (error) {
      discard();
      throw explained(error, path, "write");
    }
  };
  const commit = () => {
    if (move) fs.fsyncSync(descriptor);
    close();
    if (move) fs.renameSync(move.from, move.to);
    process.off("exit", discard);
  };
  process.on("exit", discard);
  return {
    write: (data) => orDiscard(() => fs.writeFileSync(descriptor, data)),
    commit: () => orDiscard(commit),
    discard,
  };
}

function openBeside(path: string): { descriptor: number; move?: { from: string; to: string } } {
  if (path === "") throw new InputError('""', "the file name is empty. Give the path of a file.");
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory() || /[\\/]$/.test(path)) throw new InputError(path, IS_A_FOLDER);
    // A pipe or a device has no content to protect, and must not be replaced.
    if (existing && !existing.isFile()) return { descriptor: fs.openSync(path, "w") };
    if (existing) fs.accessSync(path, fs.constants.W_OK);
    const to = existing ? fs.realpathSync(path) : path;
    const from = temporaryPath(dirname(to));
    return { descriptor: fs.openSync(from, "wx", existing?.mode), move: { from, to } };
  } catch (error) {
    throw explained(error, path, "write");
  }
}
