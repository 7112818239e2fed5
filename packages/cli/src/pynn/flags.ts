import { resolve } from "node:path";
import { InputError, unknownName } from "@vspin/base";
import type { RunOptions } from "@vspin/simulator";
import { switchFlag, textFlag } from "../frame/flag-types.ts";
import { machineFlags, mappingFlags, runFlags, runOptions } from "../frame/flags.ts";

const { time: _setByTheScript, ...flagsOfAnyRun } = runFlags;

export const pynnFlags = {
  ...machineFlags,
  ...mappingFlags,
  ...flagsOfAnyRun,
  paced: switchFlag("Hold runs to the wall clock, as live input and output do"),
  out: textFlag("out", "Save the run, for report and export"),
  weights: switchFlag("Save the final weights with the run"),
};

/** Paths are made absolute, since a script may change its working folder. */
export function pynnOptions(args: RunOptions): RunOptions {
  const options = runOptions(args);
  if (args.config) options.config = args.config.map((path) => resolve(path));
  if (args.machine && /[./\\]/.test(args.machine)) options.machine = resolve(args.machine);
  if (args.out) options.out = resolve(args.out);
  if (args.paced) options.paced = true;
  if (args.weights) options.weights = true;
  return options;
}

/** Reads `setup(vspin={...})`, whose keys are the flags' names, by the flags' own rules. */
export function optionsFromScript(given: Record<string, unknown>): RunOptions {
  const flags = new Map(Object.entries(pynnFlags));
  const entries = Object.entries(given).map(([key, value]) => {
    const name = key.replaceAll("_", "-");
    const flag = flags.get(name);
    if (!flag) throw new InputError("setup(vspin=...)", unknownName("flag", name, [...flags.keys()]));
    const parsed =
      "coerce" in flag ? flag.coerce(Array.isArray(value) ? value : String(value)) : Boolean(value);
    return [name.replace(/-(.)/g, (_, letter) => letter.toUpperCase()), parsed];
  });
  return pynnOptions(Object.fromEntries(entries));
}
