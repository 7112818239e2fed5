import type { Warning } from "@vspin/base";
import { bootMachine, type Config, readConfig, withConfig } from "@vspin/machine";
import { type MapOptions, type Mapping, mapNetwork, mapOnEnoughBoards } from "@vspin/mapper";
import type { Network } from "@vspin/network";
import { settingsOf } from "./options.ts";
import { withTime } from "./steps.ts";
import type { SimulationOptions } from "./types.ts";
import { constantWarnings } from "./warnings/constants.ts";

export function distinct(warnings: Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

function configure(network: Network, options: SimulationOptions, config: Config): Network {
  return {
    ...network,
    timeScaleFactor: options.timeScale ?? network.timeScaleFactor ?? config.timeScaleFactor ?? 1,
    settings: { ...network.settings, ...config.settings },
    warnings: distinct([...network.warnings, ...config.warnings]),
  };
}

function map(network: Network, options: SimulationOptions, config: Config): Mapping {
  const { machine, boards, downChips, downCores, downLinks, toolchain, neuronsPerCore, placer, onStage } =
    options;
  const wanted = withConfig({ machine, boards, downChips, downCores, downLinks }, config.machine);
  const how: MapOptions = {
    toolchain,
    neuronsPerCore,
    placer,
    onStage,
    quirks: options.quirks,
    arithmetic: options.mappedFor ?? options.arithmetic,
  };
  const isChosen = [machine, boards, downChips, downCores, downLinks, options.config].some(
    (given) => given !== undefined,
  );
  if (options.bootedMachine && !isChosen) return mapNetwork(network, options.bootedMachine, how);
  if (wanted.boards !== undefined || wanted.size !== undefined)
    return mapNetwork(network, bootMachine(wanted), how);
  return mapOnEnoughBoards(network, (count) => bootMachine({ ...wanted, boards: count }), how);
}

/**
 * Maps a network onto a machine, of as many boards as it needs unless told how many, and checks its constants.
 * The mapping's network has the steps, time scale and settings that result from the options.
 */
export function planRun(network: Network, options: SimulationOptions = {}): Mapping {
  const config = readConfig(options.config ?? []);
  const mapping = map(configure(withTime(network, options.time), options, config), options, config);
  const { arithmetic } = settingsOf(mapping, options);
  const constants = constantWarnings({
    mapping,
    arithmetic,
    seed: options.seed ?? 0,
    source: options.source,
  });
  return { ...mapping, warnings: distinct([...mapping.warnings, ...constants]) };
}
