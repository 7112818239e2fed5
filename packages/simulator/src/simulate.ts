import { randomInt } from "node:crypto";
import { InputError } from "@vspin/base";
import type { Network } from "@vspin/network";
import { fitRealTime } from "./fit.ts";
import { checkHostMemory, checkNetworkSize } from "./host-memory.ts";
import { checkOptions, resolveTrace } from "./options.ts";
import { planRun } from "./plan.ts";
import { checkWritable } from "./run-file/writer.ts";
import { BoardSimulation } from "./simulation.ts";
import { plannedTicks } from "./steps.ts";
import type { Run, Simulation, SimulationOptions } from "./types.ts";

/** Finds every mistake that can be found before the slow part, then maps. */
function prepare(given: Network, chosen: SimulationOptions) {
  checkOptions(chosen);
  const options = {
    ...chosen,
    seed: chosen.seed ?? randomInt(2 ** 31),
    startedAt: chosen.startedAt ?? performance.now(),
  };
  if (options.out !== undefined) checkWritable(options.out);
  resolveTrace(given, options.trace);
  checkNetworkSize(given, options);
  const mapping = planRun(given, options);
  checkHostMemory(mapping, options);
  return { mapping, options };
}

/** Maps and loads a network, to be driven step by step. Its own steps only guide the mapping. */
export async function openSimulation(network: Network, chosen: SimulationOptions = {}): Promise<Simulation> {
  if (chosen.fitRealTime)
    throw new InputError("fitRealTime", "needs all the steps in advance. Use simulate.");
  const { mapping, options } = prepare(network, chosen);
  return BoardSimulation.load(mapping, options);
}

/** Maps, loads and runs a network. */
export async function simulate(network: Network, chosen: SimulationOptions = {}): Promise<Run> {
  if (network.steps.length === 0 && chosen.time === undefined) {
    throw new InputError(
      "--time",
      "this network has no steps, so say how long to run: --time 1000 runs a second.",
    );
  }
  const { mapping, options } = prepare(network, chosen);
  if (
    !Number.isFinite(plannedTicks(mapping.network)) &&
    (options.fitRealTime || !(options.signal || options.onLoaded))
  ) {
    throw new InputError(
      "time",
      "a run without an end needs a signal that stops it, and cannot be fitted. Give a time in ms.",
    );
  }
  const fitted = options.fitRealTime ? await fitRealTime(mapping, options) : undefined;
  const simulation = await BoardSimulation.load(fitted?.mapping ?? mapping, options);
  try {
    await simulation.runSteps();
    return await simulation.finish(fitted?.fit);
  } finally {
    await simulation.close();
  }
}
