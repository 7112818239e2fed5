import { InputError, nearestName } from "@vspin/base";
import type { Argv } from "yargs";

/** Parts of yargs that its published types leave out. */
declare module "yargs" {
  interface Argv<T> {
    getInternalMethods(): { getUsageInstance(): { cacheHelpMessage(): void } };
    getOptions(): { key: object; boolean: string[] };
    usageConfiguration(settings: { "hide-types": boolean }): this;
  }
}

/** Refuses the likes of `--weights=yes`, which yargs would read as false. */
export function checkSwitches(argv: string[], parser: Argv): true {
  const own = argv.includes("--") ? argv.slice(0, argv.indexOf("--")) : argv;
  for (const word of own) {
    const [, name, value] = /^--([^=]+)=(.*)$/s.exec(word) ?? [];
    if (parser.getOptions().boolean.includes(name) && value !== "true" && value !== "false") {
      throw new InputError(`--${name}`, `takes no value. Write --${name} alone.`);
    }
  }
  return true;
}

/** Rewords one of yargs's complaints so that it names the cure. */
export function usageError(message: string, argv: string[], parser: Argv): InputError {
  const command = argv[0] === undefined || argv[0].startsWith("-") ? "vspin" : `vspin ${argv[0]}`;
  const help = `See \`${command} --help\`.`;
  const unknown = /^Unknown arguments?: ([^,]+)/.exec(message)?.[1];
  if (unknown !== undefined && argv.some((word) => word.split("=")[0] === `--${unknown}`)) {
    const nearest = nearestName(unknown, Object.keys(parser.getOptions().key));
    return new InputError(`--${unknown}`, `unknown flag. ${nearest ? `Did you mean --${nearest}?` : help}`);
  }
  const [, flag, problem] = /^(--[\w-]+): (.*)$/s.exec(message) ?? [];
  if (flag !== undefined) return new InputError(flag, problem);
  const reworded = message
    .replace(/^Not enough non-option arguments.*/s, "an argument is missing")
    .replace(/^Not enough arguments following: (.*)/s, "--$1 needs a value")
    .replace(/^Missing required argument: (.*)/s, "--$1 is required")
    .replace(/\s+/g, " ");
  return new InputError(command, `${reworded.replace(/\.$/, "")}. ${help}`);
}
