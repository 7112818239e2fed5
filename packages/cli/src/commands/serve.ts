import { engineFlags } from "../arm/flags.ts";
import { defineCommand } from "../frame/command.ts";
import { textFlag } from "../frame/flag-types.ts";
import { jsonFlag, machineFlags, oneBoardFlags } from "../frame/flags.ts";
import { bootFromFlags } from "../frame/machine.ts";

export default defineCommand({
  command: "serve [machine]",
  describe: "Be a board on UDP, for unmodified host tools, until stopped",
  positionals: { machine: machineFlags.machine.describe },
  flags: {
    address: textFlag("address", "Where the first board listens (default: 127.0.0.1)"),
    ...oneBoardFlags,
    ...engineFlags,
    ...jsonFlag,
  },
  examples: [
    ["serve", "One 48-chip board at 127.0.0.1"],
    ["serve --boards 3 --address 127.0.1.1", "A triad, at that address and the next two"],
  ],
  async handler(args) {
    const { machine, warnings } = await bootFromFlags(args);
    await (await import("../arm/serve.ts")).serveMachine(machine, warnings, args);
  },
});
