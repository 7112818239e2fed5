import { readdirSync, readFileSync, readlinkSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { crc32 } from "node:zlib";

/** Each folder is searched once, since a sweep may write a million files to it. */
const tidied = new Set<string>();

/** Tells apart the hosts and containers that may share a disk, since each numbers its processes for itself. */
function processSpace(): string {
  let space = hostname();
  try {
    space += readFileSync("/proc/sys/kernel/random/boot_id", "utf8") + readlinkSync("/proc/self/ns/pid");
  } catch {
    // Only Linux has these.
  }
  return crc32(space).toString(16);
}

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

function removeAbandoned(folder: string, space: string): void {
  const own = new RegExp(`^\\.vspin-${space}-(\\d+)-[\\da-f-]{36}\\.tmp$`);
  try {
    for (const name of readdirSync(folder)) {
      const pid = own.exec(name)?.[1];
      if (pid && hasEnded(Number(pid))) rmSync(join(folder, name), { recursive: true, force: true });
    }
  } catch {
    // Another user's files, or a folder that cannot be listed, are no reason not to write.
  }
}

/** A new name in `folder`. What a killed process left there under such a name is removed. */
export function temporaryPath(folder: string): string {
  const space = processSpace();
  if (!tidied.has(folder)) removeAbandoned(folder, space);
  tidied.add(folder);
  return join(folder, `.vspin-${space}-${process.pid}-${crypto.randomUUID()}.tmp`);
}
