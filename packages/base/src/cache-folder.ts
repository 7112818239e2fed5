import { homedir } from "node:os";
import { join } from "node:path";

/** Where vspin keeps what it can make again. The folder may not exist. */
export function cacheFolder(name: string): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const root = XDG_CACHE_HOME || (process.platform === "win32" && LOCALAPPDATA) || join(homedir(), ".cache");
  return join(root, "vspin", name);
}
