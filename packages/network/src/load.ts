import { InputError, readData, unknownName, type Warning } from "@vspin/base";
import type { NetworkBuilder } from "./builder.ts";
import { type Origin, parseNetwork } from "./file/parse.ts";
import { blamedOnModule, importNetworkModule, isNetworkModule } from "./module.ts";
import type { NetworkParameters, NetworkSource } from "./source.ts";
import type { Network } from "./types.ts";

/** Reads a JSON or YAML network file, or runs a TypeScript or JavaScript module that exports a network. */
export async function loadNetwork(path: string, parameters: NetworkParameters = {}): Promise<Network> {
  if (/\.py$/i.test(path)) throw new InputError(path, "this is a Python script. Run it with vspin pynn.");
  const warnings: Warning[] = [];
  const source = isNetworkModule(path)
    ? (await importNetworkModule(path, warnings)).default
    : readData(path, warnings);
  return buildNetwork(source as NetworkSource, parameters, { source: path, warnings });
}

/** Refuses a parameter that the source never reads. */
export async function buildNetwork(
  source: NetworkSource,
  parameters: NetworkParameters = {},
  origin: Origin = {},
): Promise<Network> {
  const asked = new Set<string>();
  const watched = new Proxy(parameters, {
    get(target, name) {
      if (typeof name === "string") asked.add(name);
      return Reflect.get(target, name);
    },
  });
  let description: unknown;
  try {
    description = typeof source === "function" ? await source(watched) : source;
  } catch (error) {
    throw origin.source && isNetworkModule(origin.source) ? blamedOnModule(error, origin.source) : error;
  }
  if (description === undefined) {
    throw new InputError(
      origin.source ?? "network",
      "the function returned no network. End it with `return network`.",
    );
  }
  const unused = Object.keys(parameters).find((name) => !asked.has(name));
  if (unused !== undefined) {
    const none =
      "this network takes no parameters. Only built-in networks and modules that export a function do.";
    throw new InputError(`--set ${unused}`, asked.size > 0 ? unknownName("parameter", unused, asked) : none);
  }
  return parseNetwork(isBuilder(description) ? description.toFile() : description, origin);
}

/** Not `instanceof`: a module may have imported its own installation of vspin. */
function isBuilder(description: unknown): description is NetworkBuilder {
  return typeof (description as Partial<NetworkBuilder> | undefined)?.toFile === "function";
}
