import { InputError } from "@vspin/base";
import { defineCommand } from "../frame/command.ts";
import { switchFlag } from "../frame/flag-types.ts";
import { pynnFlags, pynnOptions } from "../pynn/flags.ts";

export default defineCommand({
  command: "pynn [script]",
  describe: "Run an unchanged sPyNNaker script",
  positionals: { script: "A Python file. vspin's flags go before it, and its own arguments after it" },
  flags: {
    ...pynnFlags,
    serve: { ...switchFlag("Answer the Python back end on standard input and output"), hidden: true },
  },
  passesOn: true,
  examples: [
    ["pynn synfire.py", "Run a script that imports pyNN.spiNNaker"],
    [
      "pynn --seed 1 --out run.vspin model.py --trials 3",
      "Repeatably, saving the run; --trials is the script's",
    ],
  ],
  async handler(args) {
    if (args.serve) return (await import("../pynn/server.ts")).serve();
    if (args.script === undefined) throw new InputError("vspin pynn", "name the Python script to run.");
    const { runScript } = await import("../pynn/launch.ts");
    process.exitCode = await runScript(args.script, args["--"] ?? [], pynnOptions(args));
  },
});
