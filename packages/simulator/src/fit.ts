import { FitError } from "@vspin/base";
import type { Mapping } from "@vspin/mapper";
import { keepsUp, profileSlippage, proposeNeuronsPerCore } from "@vspin/profiler";
import { settingsOf } from "./options.ts";
import { planRun } from "./plan.ts";
import { runIdeally, type SeededOptions } from "./replay.ts";
import type { RealTimeFit } from "./types.ts";

/** Each trial gives some population more cores, so the search ends anyway; this bounds its time. */
const MOST_TRIALS = 12;

type Layout = { neuronsPerCore: number; synapseCores?: number };

/** The mapping with other layouts for some populations, or undefined if the machine cannot hold that. */
function remap(
  { network }: Mapping,
  limits: Map<number, Layout>,
  options: SeededOptions,
): Mapping | undefined {
  const populations = network.populations.map((population, index) => ({
    ...population,
    ...limits.get(index),
  }));
  try {
    return planRun({ ...network, populations }, { ...options, time: undefined });
  } catch (error) {
    if (error instanceof FitError) return undefined;
    throw error;
  }
}

/**
 * Spreads overloaded populations over more cores until a trial run holds the time scale.
 * Where none does, the result is the trial that came closest.
 */
export async function fitRealTime(
  first: Mapping,
  options: SeededOptions,
): Promise<{ mapping: Mapping; fit: RealTimeFit }> {
  const settings = { ...settingsOf(first, options), timing: "ideal" } as const;
  let best = { mapping: first, needed: Number.POSITIVE_INFINITY, holds: false };
  let mapping: Mapping | undefined = first;
  let trials = 0;
  while (mapping && trials < MOST_TRIALS) {
    const record = await runIdeally(mapping, options, `Trial ${++trials}`);
    if (options.signal?.aborted) break;
    const slippage = profileSlippage(mapping, record, settings);
    const trial = { mapping, needed: slippage.needed_time_scale_factor, holds: keepsUp(slippage) };
    if (trial.holds || trial.needed < best.needed) best = trial;
    if (trial.holds) break;
    const limits = new Map<number, Layout>();
    for (const { population, neuronsPerCore, ...split } of proposeNeuronsPerCore(mapping, record)) {
      if (neuronsPerCore !== null) limits.set(population, { neuronsPerCore, ...split });
    }
    if (limits.size === 0) break;
    mapping = remap(mapping, limits, options);
  }
  const changed = best.mapping.populations.flatMap(({ neuronsPerCore, synapseCores, feeds }, population) => {
    const before = first.populations[population];
    const differs = neuronsPerCore < before.neuronsPerCore || synapseCores !== before.synapseCores;
    return differs && feeds === undefined ? [population] : [];
  });
  const fit = {
    holds: best.holds,
    trials,
    changed,
    outOfCores: mapping === undefined,
  };
  return { mapping: best.mapping, fit };
}
