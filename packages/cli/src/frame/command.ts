import type { ArgumentsCamelCase, Argv, CommandModule, InferredOptionTypes, Options } from "yargs";

/** Values stay as typed: each flag's own `coerce` reads them. */
export const PARSING = {
  "dot-notation": false,
  "greedy-arrays": false,
  "parse-numbers": false,
  "parse-positional-numbers": false,
};

type Flags = Record<string, Options>;

interface Command<F extends Flags, P extends string> {
  /** As yargs has it, such as `run <network>`. */
  command: string;
  describe: string;
  /** What each positional argument is. One in square brackets is undefined when it is left out. */
  positionals: Record<P, string>;
  flags: F;
  /** Pairs of a command line, without `vspin`, and what it does. */
  examples: [string, string][];
  /** Whether all that follows the first positional argument is left unread, and handed over as `args["--"]`. */
  passesOn?: boolean;
  handler(
    args: ArgumentsCamelCase<InferredOptionTypes<F> & Record<P, string>> & { "--"?: string[] },
  ): void | Promise<void>;
}

export interface LoadedCommand extends CommandModule {
  /** Rewrites the command line before it is parsed. */
  prepare?(argv: string[]): string[];
}

/** Puts `--` after the first word that is neither the command, a flag nor a flag's value. */
function sealAfterPositional(argv: string[], flags: Flags): string[] {
  let at = 1;
  while (argv[at]?.startsWith("-")) at += flags[argv[at].slice("--".length)]?.requiresArg ? 2 : 1;
  return at < argv.length ? argv.toSpliced(at + 1, 0, "--") : argv;
}

/** What does not fit is found far from where the network was read, so its name is added here. */
function namingNetwork(error: unknown, args: Record<string, unknown>): unknown {
  const name = args.network ?? args.name;
  if (error instanceof Error && error.name === "FitError" && name)
    error.message = `${name}: ${error.message}`;
  return error;
}

/** A yargs command whose handler's arguments are typed by its flags. */
export function defineCommand<const F extends Flags, P extends string>(spec: Command<F, P>): LoadedCommand {
  return {
    prepare: spec.passesOn ? (argv) => sealAfterPositional(argv, spec.flags) : undefined,
    command: spec.command,
    describe: spec.describe,
    builder(parser: Argv) {
      for (const [name, describe] of Object.entries<string>(spec.positionals)) {
        parser.positional(name, { type: "string", describe });
      }
      if (spec.passesOn) parser.parserConfiguration({ ...PARSING, "populate--": true });
      return parser.options(spec.flags).example(spec.examples.map(([line, what]) => [`$0 ${line}`, what]));
    },
    async handler(args) {
      try {
        await spec.handler(args as never);
      } catch (error) {
        throw namingNetwork(error, args);
      }
    },
  };
}
