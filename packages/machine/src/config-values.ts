import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError, quoted } from "@vspin/base";
import type { IniOption } from "./ini.ts";

const MACHINE_OF_VERSION = new Map([
  ["2", "spinn3"],
  ["3", "spinn3"],
  ["4", "spinn5"],
  ["5", "spinn5"],
  ["201", "spinnaker2-chip"],
  ["248", "spinnaker2"],
]);

/** An option as written, with the file that holds it. */
export type Option = IniOption & { path: string };

export function asWritten(option: Option): Option {
  return option;
}

function wrong({ place, value }: Option, wanted: string): InputError {
  return new InputError(place, `expected ${wanted}, but found ${quoted(value.slice(0, 60))}.`);
}

/** Takes a decimal comma, unless it could be grouping thousands. */
function decimal(option: Option): number {
  if (/^[1-9]\d{0,2},\d{3}$/.test(option.value))
    throw wrong(option, "a number without a comma that may group thousands");
  const written = option.value.replace(",", ".");
  return /^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(written) ? Number(written) : Number.NaN;
}

export function amount(option: Option): number {
  const value = decimal(option);
  if (Number.isFinite(value)) return value;
  throw wrong(option, "a number, 0 or more");
}

export function whole(least: number, most: number): (option: Option) => number {
  return (option) => {
    const value = decimal(option);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw wrong(option, `a whole number from ${least} to ${most}`);
  };
}

export function truth(option: Option): boolean {
  if (/^(t|true|y|yes|on|1)$/i.test(option.value)) return true;
  if (/^(f|false|n|no|off|0)$/i.test(option.value)) return false;
  throw wrong(option, "True or False");
}

export function machineOfVersion(option: Option): string {
  const machine = MACHINE_OF_VERSION.get(String(decimal(option)));
  if (machine) return machine;
  throw wrong(option, `one of ${[...MACHINE_OF_VERSION.keys()].join(", ")}`);
}

/** The toolchain looks in the working folder; beside the configuration is the other place that people mean. */
export function machinePath({ value, path }: Option): string {
  return existsSync(value) ? resolve(value) : resolve(dirname(path), value);
}
