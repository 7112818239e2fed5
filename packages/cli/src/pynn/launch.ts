import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { isatty } from "node:tty";
import { fileURLToPath } from "node:url";
import { InputError, openSafely, readText } from "@vspin/base";
import type { RunOptions } from "@vspin/simulator";
import { choosePython } from "./environment.ts";

/** The folder of the `vspin` package: two above this package in a checkout, three once installed. */
function packageRoot(): string {
  for (
    let folder = dirname(fileURLToPath(import.meta.url));
    folder !== dirname(folder);
    folder = dirname(folder)
  ) {
    if (existsSync(join(folder, "packages", "pynn", "pyproject.toml"))) return folder;
  }
  throw new Error("This installation of vspin has no packages/pynn folder.");
}

/** Our `spynnaker` comes before any real one, for this script and the processes that it starts. */
function environmentFor(script: string, options: RunOptions): NodeJS.ProcessEnv {
  const root = packageRoot();
  const source = join(root, "packages", "pynn", "src");
  const paths = [join(source, "vspin_pynn", "spellings"), source, process.env.PYTHONPATH];
  const launch = {
    command: [process.execPath, join(root, "bin", "vspin.js")],
    script: resolve(script),
    flags: options,
    launcher: process.pid,
  };
  return {
    ...process.env,
    PYTHONPATH: paths.filter(Boolean).join(delimiter),
    VSPIN_PYNN_LAUNCH: JSON.stringify(launch),
  };
}

/** Runs a Python script on the back end, and returns its exit status as a shell would give it. */
export async function runScript(script: string, args: string[], options: RunOptions): Promise<number> {
  const plots = /matplotlib|pylab|utility\.plotting/.test(readText(script));
  if (options.weights && !options.out) throw new InputError("--weights", "needs --out, to save them in.");
  if (options.out) openSafely(options.out).discard();

  const python = spawn(choosePython(plots), [script, ...args], {
    stdio: "inherit",
    env: environmentFor(script, options),
  });
  // A terminal sends Ctrl-C to Python itself.
  const terminal = [0, 1, 2].some((descriptor) => isatty(descriptor));
  process.on("SIGINT", () => terminal || python.kill("SIGINT"));
  process.on("SIGTERM", () => python.kill("SIGTERM"));
  const [status, signal] = (await once(python, "exit")) as [number | null, NodeJS.Signals];
  return status ?? 128 + constants.signals[signal];
}
