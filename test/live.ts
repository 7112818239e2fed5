import { spawn } from "node:child_process";
import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { type Outcome, VSPIN } from "./vspin.ts";

export const REFLEX = fileURLToPath(new URL("../examples/live/reflex.yaml", import.meta.url));
export const CLOSED_LOOP = fileURLToPath(new URL("../examples/live/closed-loop.js", import.meta.url));
export const PAGE_URL = /Live page: (\S+)/;

export interface Started {
  /** The first group of `pattern`, once standard error matches it. */
  said(pattern: RegExp): Promise<string>;
  ended: Promise<Outcome>;
  kill(signal?: NodeJS.Signals): void;
}

/** Starts `vspin run`, and leaves it running. */
export function startRun(args: string[]): Started {
  const child = spawn(process.execPath, [VSPIN, "run", ...args]);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));
  async function said(pattern: RegExp): Promise<string> {
    for (;;) {
      const match = pattern.exec(output.stderr);
      if (match) return match[1];
      const next = await Promise.race([once(child.stderr, "data"), ended]);
      if ("status" in next) throw new Error(`vspin ended without saying ${pattern}:\n${output.stderr}`);
    }
  }
  return { said, ended, kill: (signal = "SIGKILL") => child.kill(signal) };
}

export async function loopbackSocket(): Promise<Socket> {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  return socket;
}
