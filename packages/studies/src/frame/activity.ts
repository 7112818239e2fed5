import type { Run } from "@vspin/api";

/**
 * A population's mean rate in Hz over a stretch of a run, from the binned counts that every run keeps even
 * without recordings. A bin that lies partly inside counts in proportion.
 */
export function binnedRate(run: Run, label: string, fromMs: number, toMs: number): number {
  const { populations, timestepMs } = run.mapping.network;
  const index = populations.findIndex((population) => population.label === label);
  const { binTicks, values } = run.record.populations[index].activity;
  let spikes = 0;
  for (const [bin, count] of values.entries()) {
    const start = bin * binTicks * timestepMs;
    const end = Math.min(start + binTicks * timestepMs, run.modelMs);
    const inside = Math.min(end, toMs) - Math.max(start, fromMs);
    if (inside > 0) spikes += (count * inside) / (end - start);
  }
  return (1000 * spikes) / (populations[index].size * (toMs - fromMs));
}

export function hasPopulation(run: Run, label: string): boolean {
  return run.mapping.network.populations.some((population) => population.label === label);
}

/** As in "4-6 s". */
export function secondsOf(fromMs: number, toMs: number): string {
  return `${Math.round(fromMs / 10) / 100}-${Math.round(toMs / 10) / 100} s`;
}
