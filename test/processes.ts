import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, vi } from "vitest";
import { VSPIN } from "./vspin.ts";

export interface Started {
  child: ChildProcess;
  /** All that it has written so far. */
  stdout: string;
  stderr: string;
  /** Its exit status, or the signal that ended it. Fails if a process that it started outlives it. */
  ended(): Promise<number | string>;
}

interface Setting {
  cwd?: string;
  /** The system refuses to let any of its files grow past this, as a full disk would. */
  mostFileBytes?: number;
  /** A module that Node loads first. */
  preload?: string;
}

const ULIMIT_BLOCK = 512;

export const until = (check: () => unknown) => vi.waitUntil(check, { timeout: 120_000, interval: 2 });

/** Starts vspin in a process group of its own, which ends with the test. */
export function start(args: string[], { cwd, mostFileBytes, preload }: Setting = {}): Started {
  const limit = mostFileBytes
    ? ["sh", "-c", `ulimit -f ${mostFileBytes / ULIMIT_BLOCK}; exec "$@"`, "sh"]
    : [];
  const [program, ...words] = [
    ...limit,
    process.execPath,
    ...(preload ? ["-r", preload] : []),
    VSPIN,
    ...args,
  ];
  const child = spawn(program, words, { cwd, detached: true });
  const closed = once(child, "close");
  const signalGroup = (signal: 0 | "SIGKILL") => process.kill(-Number(child.pid), signal);
  onTestFinished(() => {
    if (child.exitCode === null && child.signalCode === null) signalGroup("SIGKILL");
  });
  const started: Started = {
    child,
    stdout: "",
    stderr: "",
    async ended() {
      const [status, signal] = await closed;
      expect(() => signalGroup(0)).toThrow("ESRCH");
      return status ?? signal;
    },
  };
  for (const name of ["stdout", "stderr"] as const)
    child[name].setEncoding("utf8").on("data", (text) => (started[name] += text));
  return started;
}
