import { FitError } from "@vspin/base";
import type { Mapping } from "@vspin/mapper";
import { keepsUp, profileSlippage, proposeNeuronsPerCore } from "@vspin/profiler";
import { settingsOf } from "./options.ts";
import { planRun } from "./plan.ts";
import { runIdeally, type SeededOptions } from "./replay.ts";
import type { RealTimeFit } from "./types.ts";

/** Each trial lowers some population's limit, so the search ends anyway; this bounds its time. */
const MOST_TRIALS = 12;

/** The mapping with lower limits on some populations, or undefined if the machine cannot hold that. */
function remap(
  { network }: Mapping,
  limits: Map<number, number>,
  options: SeededOptions,
): Mapping | undefined {
  const populations = network.populations.map((population, index) => ({
    ...population,
    neuronsPerCore: limits.get(index) ?? population.neuronsPerCore,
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
    const limits = new Map<number, number>();
    for (const { population, neuronsPerCore } of proposeNeuronsPerCore(mapping, record)) {
      if (neuronsPerCore !== null) limits.set(population, neuronsPerCore);
    }
    if (limits.size === 0) break;
    mapping = remap(mapping, limits, options);
  }
  const changed = best.mapping.populations.flatMap(({ neuronsPerCore }, population) =>
    neuronsPerCore < first.populations[population].neuronsPerCore ? [population] : [],
  );
  const fit = {
    holds: best.holds,
    trials,
    changed,
    outOfCores: mapping === undefined,
  };
  return { mapping: best.mapping, fit };
}
