import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, statSync } from "node:fs";
import { constants } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { isatty } from "node:tty";
import { fileURLToPath } from "node:url";
import { InputError, openSafely, readText } from "@vspin/base";
import type { RunOptions } from "@vspin/simulator";
import { printWarnings } from "../frame/output.ts";
import { checkDistinct } from "../frame/paths.ts";
import { choosePython, chooseToolchain } from "./environment.ts";

export type Engine = "fast" | "arm";

/** A script, and what is wanted of it. */
export interface Job {
  script: string;
  args: string[];
  flags: RunOptions;
  /** Where the `run` document of its last simulation goes. */
  summary?: string;
  /** Files and folders in which the ARM engine finds the names of functions. */
  elf?: string[];
  /** For a comparison: a file to list the saved runs in, whether only it needs them, and the seed of the script's own draws. */
  journal?: string;
  outIsScratch?: boolean;
  script_seed?: number;
}

/** What Python, and the vspin process that it starts, find in `VSPIN_PYNN_LAUNCH`. */
export interface Launch extends Omit<Job, "args"> {
  engine: Engine;
  command: string[];
  launcher: number;
}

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

/**
 * For this script and the processes that it starts. On the fast engine our `spynnaker` comes before any real one;
 * on the ARM engine a start-up module leads the real one to the emulated board.
 */
function environmentFor(engine: Engine, { args: _args, ...job }: Job): NodeJS.ProcessEnv {
  const root = packageRoot();
  const source = join(root, "packages", "pynn", "src");
  const paths = [
    engine === "fast" && join(source, "vspin_pynn", "spellings"),
    join(source, "vspin_arm", "startup"),
    source,
    process.env.PYTHONPATH,
  ];
  const command = [process.execPath, join(root, "bin", "vspin.js")];
  const launch: Launch = { ...job, script: resolve(job.script), engine, command, launcher: process.pid };
  return {
    ...process.env,
    PYTHONPATH: paths.filter(Boolean).join(delimiter),
    VSPIN_PYNN_LAUNCH: JSON.stringify(launch),
  };
}

/** Returns its exit status as a shell would give it. */
async function runPython(executable: string, args: string[], env: NodeJS.ProcessEnv): Promise<number> {
  const python = spawn(executable, args, { stdio: "inherit", env });
  // A terminal sends Ctrl-C to Python itself.
  const terminal = [0, 1, 2].some((descriptor) => isatty(descriptor));
  let interrupted = false;
  const interrupt = () => {
    interrupted = true;
    if (!terminal) python.kill("SIGINT");
  };
  const terminate = () => python.kill("SIGTERM");
  process.on("SIGINT", interrupt).on("SIGTERM", terminate);
  const [status, signal] = (await once(python, "exit")) as [number | null, NodeJS.Signals];
  process.off("SIGINT", interrupt).off("SIGTERM", terminate);
  // The real toolchain answers Ctrl-C with status 1.
  if (interrupted && status === 1) return 128 + constants.signals.SIGINT;
  return status ?? 128 + constants.signals[signal];
}

function checkOutputs({ script, flags, summary }: Job): void {
  if (flags.weights && !flags.out) throw new InputError("--weights", "needs --out, to save them in.");
  if (summary && summary === flags.out)
    throw new InputError("--summary", `${summary} is also the file of --out. Choose another name.`);
  for (const [flag, path] of Object.entries({ "--out": flags.out, "--summary": summary })) {
    checkDistinct(flag, path, [script, flags.machine, ...(flags.config ?? [])]);
    if (path) openSafely(path).discard();
  }
}

/** Changes when a file is replaced. Undefined for a pipe or a device, of which nothing can be told. */
function stampOf(path: string | undefined): string | undefined {
  if (path === undefined) return undefined;
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats?.isFile() === false ? undefined : `${stats?.ino} ${stats?.mtimeMs}`;
}

/** Checks all that can be checked and finds a Python. Returns what runs the script, and gives its exit status. */
export async function prepare(engine: Engine, job: Job): Promise<() => Promise<number>> {
  const plots = /matplotlib|pylab|utility\.plotting/.test(readText(job.script));
  checkOutputs(job);
  if (engine === "arm") (await import("./arm/options.ts")).machineFor(job.flags, []);
  // Read now, so that a bad one is refused before the script starts.
  if (engine === "arm") new (await import("../arm/sources.ts")).Sources(job.elf);
  const env = environmentFor(engine, job);
  const python = engine === "arm" ? chooseToolchain(env) : choosePython(plots);
  return async () => {
    const stamp = stampOf(job.summary);
    const status = await runPython(python, [job.script, ...job.args], env);
    if (stamp !== undefined && stamp === stampOf(job.summary)) {
      const message = `The script ran no simulation, so ${job.summary} was not written.`;
      printWarnings([{ code: "nothing_ran", message }]);
    }
    return status;
  };
}
