import { resolve } from "node:path";
import { InputError } from "@vspin/base";
import { elfFlag } from "../arm/flags.ts";
import { defineCommand } from "../frame/command.ts";
import { choiceFlag, switchFlag, textFlag } from "../frame/flag-types.ts";
import { pynnFlags, pynnOptions } from "../pynn/flags.ts";

export default defineCommand({
  command: "pynn [script]",
  describe: "Run an unchanged sPyNNaker script",
  positionals: { script: "A Python file. vspin's flags go before it, and its own arguments after it" },
  flags: {
    engine: choiceFlag(
      "engine",
      "Our model of the toolchain (default), the real one on emulated hardware, or each, compared",
      ["fast", "arm", "both"] as const,
    ),
    ...pynnFlags,
    summary: textFlag("summary", "Write the JSON document of the script's last simulation to this file"),
    elf: elfFlag,
    serve: { ...switchFlag("Answer the Python back end on standard input and output"), hidden: true },
  },
  passesOn: true,
  examples: [
    ["pynn synfire.py", "Run a script that imports pyNN.spiNNaker"],
    [
      "pynn --seed 1 --out run.vspin model.py --trials 3",
      "Repeatably, saving the run; --trials is the script's",
    ],
    ["pynn --engine arm synfire.py", "With the real sPyNNaker and its ARM binaries"],
    ["pynn --engine both synfire.py", "On each engine, and name the first difference"],
  ],
  async handler(args) {
    const { engine = "fast", script } = args;
    if (args.serve && engine === "arm") return (await import("../pynn/arm/server.ts")).serve();
    if (args.serve) return (await import("../pynn/server.ts")).serve();
    if (script === undefined) throw new InputError("vspin pynn", "name the Python script to run.");
    const flags = pynnOptions(args);
    const [summary, elf] = [args.summary && resolve(args.summary), args.elf?.map((path) => resolve(path))];
    const job = { script, args: args["--"] ?? [], flags, summary, elf };
    if (elf && engine === "fast")
      throw new InputError("--elf", "the fast engine runs no binaries. Add --engine arm.");
    if (engine === "arm") (await import("../pynn/arm/options.ts")).refuseFastFlags(flags);
    const run =
      engine === "both"
        ? (await import("../pynn/both.ts")).runOnBoth(job)
        : (await (await import("../pynn/launch.ts")).prepare(engine, job))();
    process.exitCode = await run;
  },
});
