import { existsSync, statSync } from "node:fs";
import { InputError, nearestName, type Warning } from "@vspin/base";
import {
  buildNetwork,
  importNetworkModule,
  isNetworkModule,
  loadNetwork,
  type Network,
  type NetworkParameters,
} from "@vspin/network";
import {
  isRunFile,
  type NetworkModule,
  openRunFile,
  repeatOptions,
  type SimulationOptions,
} from "@vspin/simulator";
import { BUILT_IN_NETWORKS } from "@vspin/studies";
import { withConsoleOnStderr } from "./output.ts";

export interface ResolvedNetwork {
  network: Network;
  describeRun?: NetworkModule["describeRun"];
  /** Where it came from and, for a run file, the options that repeat it, which flags override. */
  defaults: SimulationOptions;
}

function checkIsFile(name: string): void {
  if (/[./\\]/.test(name) || (existsSync(name) && !statSync(name).isDirectory())) return;
  const names = [...BUILT_IN_NETWORKS.keys()];
  const nearest = nearestName(name, names);
  const cure = nearest ? `Did you mean ${nearest}?` : `The built-in ones are ${names.join(", ")}.`;
  throw new InputError(name, `this is neither a file nor a built-in network. ${cure}`);
}

function savedNetwork(path: string, parameters: NetworkParameters): ResolvedNetwork {
  if (Object.keys(parameters).length > 0) {
    throw new InputError(
      "--set",
      "a run file holds a finished network. Set parameters on the one that made it.",
    );
  }
  const file = openRunFile(path);
  file.close();
  if (file.run.counted) {
    throw new InputError(
      path,
      "a run of the ARM engine holds its results, but not its network. Repeat it from its script, with `vspin pynn`.",
    );
  }
  return { network: file.run.mapping.network, defaults: { ...repeatOptions(file.run), source: path } };
}

/** The network that a command's NETWORK names. A built-in name wins over a file of that name; write `./name` for that. */
export async function resolveNetwork(
  name: string,
  parameters: NetworkParameters = {},
  isEndless = false,
): Promise<ResolvedNetwork> {
  const defaults = { source: name };
  const builtIn = BUILT_IN_NETWORKS.get(name);
  if (!builtIn) {
    checkIsFile(name);
    if (isRunFile(name)) return savedNetwork(name, parameters);
    if (!isNetworkModule(name)) return { network: await loadNetwork(name, parameters), defaults };
  }
  return withConsoleOnStderr(async () => {
    const warnings: Warning[] = [];
    const module: NetworkModule = await (builtIn ? builtIn.load() : importNetworkModule(name, warnings));
    const chosen = { ...(isEndless && builtIn?.endless), ...parameters };
    return {
      network: await buildNetwork(module.default, chosen, { source: name, warnings }),
      describeRun: module.describeRun,
      defaults,
    };
  });
}
