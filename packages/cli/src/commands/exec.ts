import { readBytes } from "@vspin/base";
import { printCrash } from "../arm/crash.ts";
import { coresFlag, engineFlags } from "../arm/flags.ts";
import { defineCommand } from "../frame/command.ts";
import { numberFlag } from "../frame/flag-types.ts";
import { jsonFlag, machineFlags, oneBoardFlags } from "../frame/flags.ts";
import { watchInterrupts } from "../frame/interrupt.ts";
import { bootFromFlags } from "../frame/machine.ts";
import { printJson, printLines, printWarnings } from "../frame/output.ts";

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
  ],
  async handler(args) {
    const { machine, warnings } = await bootFromFlags(args);
    const [{ execProgram }, { execDocument, execLines, execWarnings }] = await Promise.all([
      import("@vspin/arm"),
      import("../views/exec.ts"),
    ]);
    const { program: name, cores = [{ x: 0, y: 0, p: 1 }], time: timeMs = 10_000, threads, firmware } = args;
    const program = readBytes(name);
    const interrupts = watchInterrupts();
    interrupts.arm();
    const { signal } = interrupts;
    const options = { machine, program, name, cores, timeMs, threads, firmware, signal, onCrash: printCrash };
    const result = await execProgram(options).finally(interrupts.release);
    warnings.push(...execWarnings(result));
    if (args.json) printJson({ ...execDocument(result), warnings });
    else {
      printLines(execLines(result));
      printWarnings(warnings);
    }
    process.exitCode = interrupts.status() ?? (result.cores.some(({ state }) => state === "RTE") ? 1 : 0);
  },
});
