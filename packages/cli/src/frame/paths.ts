import { realpathSync } from "node:fs";
import { InputError } from "@vspin/base";

function realPath(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

/** Refuses an output that would replace one of the command's own inputs. */
export function checkDistinct(
  flag: string,
  output: string | undefined,
  inputs: (string | undefined)[],
): void {
  const target = output && realPath(output);
  if (target && inputs.some((input) => input && realPath(input) === target)) {
    throw new InputError(
      flag,
      `${output} is an input of this command, and would be replaced. Choose another name.`,
    );
  }
}
