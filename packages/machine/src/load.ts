import { existsSync } from "node:fs";
import { parse } from "node:path";
import { InputError, readData, unknownName } from "@vspin/base";
import { builtInDescription, builtInMachines, DEFAULT_MACHINE, extend } from "./description.ts";
import { parseMachineFile } from "./file-schema.ts";
import { assemble, type Hardware } from "./hardware.ts";
import { isSpinnMachineDocument, readSpinnMachine } from "./spinnmachine.ts";
import type { MachineOptions } from "./types.ts";

/** The hardware that a built-in name or a file stands for. */
export function loadHardware(machine: string, options: MachineOptions): Hardware {
  const names = builtInMachines();
  if (names.includes(machine)) return assemble(builtInDescription(machine), options, machine);
  const { name, ext, dir } = parse(machine);
  if (ext === "" && dir === "" && !existsSync(machine)) {
    throw new InputError("machine", `${unknownName("machine", machine, names)} A machine file will also do.`);
  }
  if (ext.toLowerCase() === ".cfg")
    throw new InputError(machine, "this is a configuration. Pass it with --config.");
  const data = readData(machine);
  if (isSpinnMachineDocument(data)) return readSpinnMachine(data, name, machine);
  const file = parseMachineFile(data, machine);
  const base = builtInDescription(file.extends ?? DEFAULT_MACHINE);
  return assemble(extend(base, { name, ...file }, machine), options, machine);
}
