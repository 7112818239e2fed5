import type { NetworkBuilder } from "./builder.ts";
import type { NetworkFile } from "./file/schema.ts";

/** The values of `--set`. */
export type NetworkParameters = Record<string, number | boolean | string>;

type Description = NetworkBuilder | NetworkFile;

/** A builder, the file form, or a function of the `--set` parameters that returns one of those. */
export type NetworkSource =
  | Description
  // A method's parameter is bivariant, so a function may name the parameters that it takes.
  | { build(parameters: Partial<NetworkParameters>): Description | Promise<Description> }["build"];
