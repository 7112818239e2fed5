import { defineCommand } from "../frame/command.ts";
import { boardFlags, jsonFlag, machineFlags } from "../frame/flags.ts";
import { printJson, printLines, printWarnings } from "../frame/output.ts";

export default defineCommand({
  command: "boot [machine]",
  describe: "Bring a virtual machine up and show it",
  positionals: { machine: machineFlags.machine.describe },
  flags: {
    ...boardFlags,
    boards: { ...boardFlags.boards, describe: "Number of boards (default: 1)" },
    ...jsonFlag,
  },
  examples: [
    ["boot", "One 48-chip board"],
    ["boot --boards 3 --down-chips 3,4:5,5", "A triad of boards with two dead chips"],
    ["boot machine.json --json", "Your own machine, chip by chip"],
  ],
  async handler({ machine: name, boards, downChips, downCores, downLinks, config: paths, json }) {
    const { bootDocument, bootMachine, readConfig, withConfig } = await import("@vspin/machine");
    const config = readConfig(paths ?? []);
    // A configuration may list the dead parts of a larger machine than the one that is booted.
    const given = { machine: name, boards, downChips, downCores, downLinks, strict: paths === undefined };
    const machine = bootMachine(withConfig(given, config.machine));
    const document = bootDocument(machine);
    const warnings = [...config.warnings, ...machine.warnings];
    if (json) return printJson({ ...document, warnings });
    const { bootLines } = await import("../views/boot.ts");
    printLines(bootLines(machine, document, boards));
    printWarnings(warnings);
  },
});
