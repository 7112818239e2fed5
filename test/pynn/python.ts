import { fileURLToPath } from "node:url";
import { pythonWith } from "../python.ts";
import { vspin } from "../vspin.ts";

/** A Python with what the back end needs, and the tools that check it. */
export function pynnPython(): string {
  return pythonWith("pynn", ["PyNN==0.13.0", "msgpack", "ruff==0.17.8", "mypy==2.5.0", "pytest"]);
}

/** Runs one of the scripts in this folder through `vspin pynn`, and returns the JSON that it prints. */
export function runScript<Printed>(flags: string[], name: string, args: string[] = []): Printed {
  const script = fileURLToPath(new URL(name, import.meta.url));
  const env = { ...process.env, VSPIN_PYTHON: pynnPython() };
  const { status, stdout, stderr } = vspin(["pynn", ...flags, script, ...args], { env });
  if (status !== 0) throw new Error(`${name} exited ${status}:\n${stderr}`);
  return JSON.parse(stdout);
}
