import { InputError, unknownName } from "@vspin/base";
import { builtInDescription, builtInMachines } from "./description.ts";
import { assemble, type Hardware } from "./hardware.ts";
import type { MachineOptions } from "./types.ts";

/** The hardware that a built-in name or a file stands for. */
export function loadHardware(machine: string, options: MachineOptions): Hardware {
  const names = builtInMachines();
  if (names.includes(machine)) return assemble(builtInDescription(machine), options, machine);
  throw new InputError("--machine", unknownName("machine", machine, names));
}
