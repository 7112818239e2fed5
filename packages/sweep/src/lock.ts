import * as fs from "node:fs";
import { hostname } from "node:os";
import { explained, InputError } from "@vspin/base";

const HEARTBEAT_MS = 5_000;
/** Whether a process on another host lives shows only in its heartbeat. */
const STALE_MS = 60_000;
/** A lock is empty only between its making and its first write, unless its maker ended just then. */
const STALE_EMPTY_MS = 2000;

/** Keeps other sweeps off a table, on any host that shares the disk. Returns the function that frees it. */
export function lockTable(path: string): () => void {
  const lock = `${path}.lock`;
  const holder = holderOf(lock);
  if (holder === undefined) fs.rmSync(lock, { force: true });
  try {
    fs.writeFileSync(lock, `${process.pid} on ${hostname()}`, { flag: "wx" });
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (syscall === "write") fs.rmSync(lock, { force: true });
    if (code !== "EEXIST") throw explained(error, path, "write");
    const cure = `Wait for it, or give each shard a table of its own. If it has ended, remove ${lock}.`;
    throw new InputError(
      path,
      `another sweep${holder ? `, process ${holder},` : ""} is writing this table. ${cure}`,
    );
  }
  const heartbeat = setInterval(
    () => fs.utimes(lock, new Date(), new Date(), () => {}),
    HEARTBEAT_MS,
  ).unref();
  const free = () => {
    clearInterval(heartbeat);
    process.off("exit", free);
    fs.rmSync(lock, { force: true });
  };
  process.on("exit", free);
  return free;
}

/** Undefined if nothing that is alive holds the lock. */
function holderOf(lock: string): string | undefined {
  try {
    const holder = fs.readFileSync(lock, "utf8");
    if (Date.now() - fs.statSync(lock).mtimeMs > (holder ? STALE_MS : STALE_EMPTY_MS)) return undefined;
    // Signal 0 only asks whether the process exists, and throws if not.
    if (holder.endsWith(` on ${hostname()}`)) process.kill(Number.parseInt(holder, 10), 0);
    return holder;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM" ? "" : undefined;
  }
}
