import { coresFlag, engineFlags } from "../arm/flags.ts";
import { defineCommand } from "../frame/command.ts";
import { numberFlag } from "../frame/flag-types.ts";
import { jsonFlag, machineFlags, oneBoardFlags } from "../frame/flags.ts";
import { bootFromFlags } from "../frame/machine.ts";

export default defineCommand({
  command: "exec <program>",
  describe: "Load a SpiNNaker binary onto cores, run it, and print each core's IOBUF",
  positionals: { program: "An .aplx file" },
  flags: {
    cores: coresFlag,
    time: numberFlag("time", "Board time in ms after which to stop (default: 10000)", 0),
    machine: machineFlags.machine,
    ...oneBoardFlags,
    ...engineFlags,
    ...jsonFlag,
  },
  examples: [
    ["exec hello.aplx", "Run it on core 1 of chip 0,0"],
    ["exec ping.aplx --cores 0,0,1:1,1,1-4 --time 500", "On five cores of two chips, for half a second"],
    ["exec hello.aplx --gdb 3333", "Wait for GDB, before the first instruction"],
  ],
  async handler(args) {
    const { machine, warnings } = await bootFromFlags(args);
    const { executeProgram } = await import("../arm/exec.ts");
    process.exitCode = await executeProgram(machine, warnings, args);
  },
});
