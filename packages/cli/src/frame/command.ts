import type { ArgumentsCamelCase, Argv, CommandModule, InferredOptionTypes, Options } from "yargs";

type Flags = Record<string, Options>;

interface Command<F extends Flags, P extends string> {
  /** As yargs has it, such as `run <network>`. The name must be the file's. */
  command: string;
  describe: string;
  /** What each positional argument is. One in square brackets is undefined when it is left out. */
  positionals: Record<P, string>;
  flags: F;
  /** Pairs of a command line, without `vspin`, and what it does. */
  examples: [string, string][];
  handler(args: ArgumentsCamelCase<InferredOptionTypes<F> & Record<P, string>>): void | Promise<void>;
}

/** A yargs command whose handler's arguments are typed by its flags. */
export function defineCommand<const F extends Flags, P extends string>(spec: Command<F, P>): CommandModule {
  return {
    command: spec.command,
    describe: spec.describe,
    builder(parser: Argv) {
      for (const [name, describe] of Object.entries<string>(spec.positionals)) {
        parser.positional(name, { type: "string", describe });
      }
      return parser.options(spec.flags).example(spec.examples.map(([line, what]) => [`$0 ${line}`, what]));
    },
    handler: spec.handler as CommandModule["handler"],
  };
}
