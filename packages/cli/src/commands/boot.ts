import { defineCommand } from "../frame/command.ts";
import { jsonFlag, machineFlags, oneBoardFlags } from "../frame/flags.ts";
import { bootFromFlags } from "../frame/machine.ts";
import { printJson, printLines, printWarnings } from "../frame/output.ts";

export default defineCommand({
  command: "boot [machine]",
  describe: "Bring a virtual machine up and show it",
  positionals: { machine: machineFlags.machine.describe },
  flags: { ...oneBoardFlags, ...jsonFlag },
  examples: [
    ["boot", "One 48-chip board"],
    ["boot --boards 3 --down-chips 3,4:5,5", "A triad of boards with two dead chips"],
    ["boot machine.json --json", "Your own machine, chip by chip"],
  ],
  async handler({ json, ...given }) {
    const { machine, warnings } = await bootFromFlags(given);
    const { bootDocument } = await import("@vspin/machine");
    const document = bootDocument(machine);
    if (json) return printJson({ ...document, warnings });
    const { bootLines } = await import("../views/boot.ts");
    printLines(bootLines(machine, document, given.boards));
    printWarnings(warnings);
  },
});
