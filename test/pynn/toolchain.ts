import { spawn } from "node:child_process";
import { once } from "node:events";
import { homedir } from "node:os";
import { join } from "node:path";
import { pythonWith } from "../python.ts";
import { type Outcome, VSPIN } from "../vspin.ts";

/** A Python with the real sPyNNaker, as PyPI has it. */
export function toolchainPython(): string {
  return pythonWith("spynnaker", ["sPyNNaker==1!7.4.1"]);
}

/** With a home of its own, none of the developer's configuration is picked up. */
export function toolchainEnvironment(home: string): NodeJS.ProcessEnv {
  const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache");
  return {
    ...process.env,
    VSPIN_PYTHON: toolchainPython(),
    XDG_CACHE_HOME: cache,
    MPLCONFIGDIR: join(cache, "matplotlib"),
    XDG_CONFIG_HOME: join(home, "config"),
    HOME: home,
    USERPROFILE: home,
  };
}

/** Starts `vspin pynn` with the real toolchain. `outcome` waits for every process that holds its output. */
export function startPynn(args: string[], cwd: string, home = cwd) {
  const child = spawn(process.execPath, [VSPIN, "pynn", ...args], { cwd, env: toolchainEnvironment(home) });
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      printed[name] += text;
    });
  }
  const outcome = once(child, "close").then(([status]): Outcome => ({ status, ...printed }));
  return { child, printed, outcome };
}

/** Runs a script on the ARM engine, and throws unless it succeeds. */
export async function onArm(args: string[], cwd: string, home = cwd): Promise<Outcome> {
  const outcome = await startPynn(["--engine", "arm", ...args], cwd, home).outcome;
  if (outcome.status !== 0) throw new Error(`${args.join(" ")} exited ${outcome.status}:\n${outcome.stderr}`);
  return outcome;
}
