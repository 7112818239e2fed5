import { plainLines } from "../terminal/text.ts";

const OWN_FAULT = 1;
const STATUS_BY_ERROR = new Map([
  ["InputError", 2],
  ["FitError", 3],
]);

/**
 * Prints an error without its stack, unless asked, and returns the exit status.
 * Errors are told apart by name, since a user's module may load its own copy of their classes.
 */
export function reportFailure(error: unknown, verbose: boolean): number {
  const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
  const status = STATUS_BY_ERROR.get(name) ?? OWN_FAULT;
  const lines = [`error: ${message}`];
  if (verbose && stack) lines.push(stack);
  else if (status === OWN_FAULT) lines.push("Run again with --verbose to see where it happened.");
  process.stderr.write(`${plainLines(lines.join("\n"))}\n`);
  return status;
}
