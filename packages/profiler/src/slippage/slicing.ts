import type { CycleBreakdown } from "@vspin/emulator";
import type { Mapping, PlacedCore } from "@vspin/mapper";
import { CORE_KINDS } from "@vspin/mapper";
import { incomingProjections, inflowsOf } from "./inflow.ts";
import type { Peaks } from "./types.ts";

export interface SlicingAdvice {
  population: number;
  /** Below the present number; null where even one neuron per core would overrun. */
  neuronsPerCore: number | null;
}

export function totalCycles({ update, packets, rows, words }: CycleBreakdown): number {
  return update + packets + rows + words;
}

/** For each population with an overloaded core, the most neurons per core at which its worst ticks should fit. */
export function adviseSlicing(mapping: Mapping, peaks: Peaks): SlicingAdvice[] {
  const incoming = incomingProjections(mapping);
  const limits = new Map<number, number>();
  for (const [index, core] of mapping.cores.entries()) {
    const { load, cycles } = peaks.cores[index];
    if (load <= 1) continue;
    const cyclesWith = rescaled(mapping, core, cycles, incoming[core.population], peaks.ratesHz);
    const budget = totalCycles(cycles) / load;
    // Starting from the limit so far spares most of a population's cores the search.
    const most = Math.min(core.last - core.first, limits.get(core.population) ?? Infinity);
    limits.set(
      core.population,
      largest(most, (neurons) => cyclesWith(neurons) <= budget),
    );
  }
  return [...limits].map(([population, neurons]) => ({ population, neuronsPerCore: neurons || null }));
}

/**
 * What a core's worst tick would cost with fewer neurons. Updates and synapses shrink with them, but a smaller core
 * still hears every spike of its sources, and fetches a row for most.
 */
function rescaled(
  mapping: Mapping,
  core: PlacedCore,
  cycles: CycleBreakdown,
  projections: number[],
  ratesHz: readonly number[],
): (neurons: number) => number {
  const { costs } = mapping.machine;
  const present = core.last - core.first + 1;
  const fixed = { neuron: costs.tick, synapse: costs.tick, source: costs.sourceTick, delay: costs.delayTick }[
    core.kind
  ];
  const perSecond = (neurons: number) => {
    const work = { packets: ratesHz[core.population] * neurons * costs.send, rows: 0 };
    for (const { source, packets, fetches } of CORE_KINDS[core.kind].holdsRows
      ? inflowsOf(mapping, projections, neurons)
      : []) {
      const spikes = ratesHz[source] * mapping.network.populations[source].size;
      work.packets += spikes * packets * costs.packet;
      for (const { rows, rowCycles } of fetches) work.rows += spikes * rows * rowCycles;
    }
    return work;
  };
  const now = perSecond(present);
  return (neurons) => {
    const share = neurons / present;
    const then = perSecond(neurons);
    const scale = (part: "packets" | "rows") => (now[part] > 0 ? then[part] / now[part] : share);
    const shrinking = cycles.update - fixed + cycles.words;
    return fixed + share * shrinking + scale("packets") * cycles.packets + scale("rows") * cycles.rows;
  };
}

/** The largest of 1 to `most` that fits, or 0. Whatever is below one that fits must fit too. */
function largest(most: number, fits: (count: number) => boolean): number {
  if (most === 0 || fits(most)) return most;
  let [low, high] = [0, most];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}
