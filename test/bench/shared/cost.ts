import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { VSPIN } from "../../vspin.ts";

export interface Cost {
  status: number | null;
  stderr: string;
  seconds: number;
  /** Over all threads. */
  cpuS: number;
  mb: number;
}

/** What a command takes, from its start to its end. Its standard output is dropped; `folder` is for scratch. */
export function costOf(args: string[], folder: string): Cost {
  const [probe, usage] = ["probe.cjs", "usage.json"].map((name) => join(folder, name));
  const save = `require("node:fs").writeFileSync(${JSON.stringify(usage)}, JSON.stringify(process.resourceUsage()))`;
  writeFileSync(probe, `if (require("node:worker_threads").isMainThread) process.on("exit", () => ${save});`);
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ["--require", probe, VSPIN, ...args], {
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
  });
  const seconds = (performance.now() - started) / 1000;
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(readFileSync(usage, "utf8"));
  return { status, stderr, seconds, cpuS: (userCPUTime + systemCPUTime) / 1e6, mb: (maxRSS * 1024) / 1e6 };
}
