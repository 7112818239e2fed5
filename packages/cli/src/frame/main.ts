import { createRequire } from "node:module";
import { InputError, unknownName } from "@vspin/base";
import type { Argv } from "yargs";
import { COMMANDS } from "../commands/index.ts";
import { VERSION } from "../version.ts";
import { type LoadedCommand, PARSING } from "./command.ts";
import { reportFailure } from "./failure.ts";
import { watchOutput } from "./output.ts";
import { checkSwitches, usageError } from "./usage.ts";

const require = createRequire(import.meta.url);
// Its CommonJS build is one file, and loads in two thirds of the time of its ES modules.
const yargs: () => Argv = require("yargs/yargs");

const WIDEST_HELP = 110;

const nameOf = ({ command }: LoadedCommand): string => String(command).split(" ")[0];

/** The command that the first word names, if it is meant to name one. */
function commandNamed(first: string | undefined): LoadedCommand | undefined {
  if (first === undefined || first === "help" || first.startsWith("-")) return undefined;
  const command = COMMANDS.find((known) => nameOf(known) === first);
  if (!command) throw new InputError("vspin", unknownName("command", first, COMMANDS.map(nameOf)));
  return command;
}

function createParser(commands: LoadedCommand[], argv: string[]): Argv {
  const parser: Argv = yargs()
    .scriptName("vspin")
    .locale("en")
    .usage("A SpiNNaker board in software.\n\nUsage: $0 <command> [options]")
    .parserConfiguration(PARSING)
    .usageConfiguration({ "hide-types": true })
    .command(commands)
    .demandCommand(1, "Name a command")
    .option("verbose", { type: "boolean", describe: "Log each stage to standard error, as JSON lines" })
    .example("$0 run basal-ganglia", "Run a published model")
    .example("$0 run net.yaml --out net.vspin", "Run your own network and save it")
    .example("$0 run --help", "Show a command's options and examples")
    .version(VERSION)
    .alias("help", "h")
    .strict()
    .check(() => checkSwitches(argv, parser))
    .wrap(Math.min(process.stdout.columns || WIDEST_HELP, WIDEST_HELP))
    .exitProcess(false)
    .fail((message, error) => {
      if (error && error.name !== "YError") throw error;
      throw usageError(message ?? error.message, argv, parser);
    });
  // yargs lays out a command's help before running it, to show after a failure. Our failures only point to the help.
  parser.getInternalMethods().getUsageInstance().cacheHelpMessage = () => undefined;
  return parser;
}

/** Runs one command line, and returns its exit status. A command that fails quietly sets `process.exitCode`. */
export async function main(argv: string[]): Promise<number> {
  const verbose = argv.includes("--verbose");
  // What a timer or an event handler throws, such as one of a user's module, reaches no `catch`.
  const onStray = (error: unknown) => process.exit(reportFailure(error, verbose));
  process.on("uncaughtException", onStray);
  watchOutput();
  try {
    const asked = commandNamed(argv[0]);
    const words = argv.length === 0 ? ["--help"] : (asked?.prepare?.(argv) ?? argv);
    await createParser(asked ? [asked] : COMMANDS, words).parseAsync(words);
    return Number(process.exitCode ?? 0);
  } catch (error) {
    return reportFailure(error, verbose);
  } finally {
    process.off("uncaughtException", onStray);
  }
}
