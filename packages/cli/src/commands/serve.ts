import { once } from "node:events";
import { countOf } from "@vspin/base";
import { engineFlags, gdbOptions } from "../arm/flags.ts";
import { defineCommand } from "../frame/command.ts";
import { textFlag } from "../frame/flag-types.ts";
import { jsonFlag, machineFlags, oneBoardFlags } from "../frame/flags.ts";
import { watchInterrupts } from "../frame/interrupt.ts";
import { bootFromFlags } from "../frame/machine.ts";
import { printLines, printWarnings } from "../frame/output.ts";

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
    const [{ serveBoard }, { Sources }, { crashPrinter }, { profileDocument, profileLines }] =
      await Promise.all([
        import("@vspin/arm"),
        import("../arm/sources.ts"),
        import("../arm/crash.ts"),
        import("../views/profile.ts"),
      ]);
    const { address = "127.0.0.1", threads, firmware, json, profile } = args;
    const sources = new Sources(args.elf);
    const gdb = gdbOptions(args, {
      core: { x: 0, y: 0, p: 1 },
      isDebugged: (itcm) => sources.elves.length === 0 || sources.elfOf(itcm) !== undefined,
      // The board outlives a debugger.
      onKill: () => undefined,
    });
    const server = await serveBoard({
      machine,
      address,
      threads,
      firmware,
      onCrash: crashPrinter(sources),
      gdb,
      profiles: profile,
    });
    const interrupts = watchInterrupts();
    interrupts.arm();
    try {
      const { boards, chips } = machine;
      if (json) printLines([JSON.stringify({ address, boards, chips: chips.length, warnings })]);
      else {
        printWarnings(warnings);
        printLines([
          `${machine.name}: ${countOf(boards, "board")}, ${countOf(chips.length, "chip")}, listening at ${address}. Ctrl-C stops it.`,
          "For sPyNNaker, put this in the spynnaker.cfg beside your script:",
          "",
          "  [Machine]",
          `  machine_name = ${address}`,
          `  version = ${machine.width <= 2 && machine.height <= 2 ? 3 : 5}`,
          ...["spalloc_server", "remote_spinnaker_url", "bmp_names"].map((name) => `  ${name} = None`),
          "  virtual_board = False",
        ]);
      }
      await Promise.race([once(interrupts.signal, "abort"), server.failed]);
      if (profile && json)
        printLines([JSON.stringify({ profiles: profileDocument(server.profiles(), sources) })]);
      else if (profile) printLines(profileLines(server.profiles(), sources));
    } finally {
      await server.close();
      interrupts.release();
    }
  },
});
