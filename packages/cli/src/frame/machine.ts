import type { Warning } from "@vspin/base";
import type { Machine, MachineOptions } from "@vspin/machine";

type Given = Pick<MachineOptions, "machine" | "boards" | "downChips" | "downCores" | "downLinks"> & {
  config?: string[];
};

/** Boots the machine that the flags describe. */
export async function bootFromFlags(given: Given): Promise<{ machine: Machine; warnings: Warning[] }> {
  const { bootMachine, readConfig, withConfig } = await import("@vspin/machine");
  const { machine: name, boards, downChips, downCores, downLinks, config: paths } = given;
  const config = readConfig(paths ?? []);
  // A configuration may list the dead parts of a larger machine than the one that is booted.
  const options = { machine: name, boards, downChips, downCores, downLinks, strict: paths === undefined };
  const machine = bootMachine(withConfig(options, config.machine));
  return { machine, warnings: [...config.warnings, ...machine.warnings] };
}
