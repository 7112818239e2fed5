import type { CycleBreakdown } from "@vspin/emulator";
import { detailOf } from "@vspin/machine";
import { CORE_KINDS, type Mapping, mostSynapseCores } from "@vspin/mapper";
import { Inflows } from "./inflow.ts";
import { type LoadAmong, synapseCoreLoads } from "./synapse-cores.ts";
import type { Peaks } from "./types.ts";

export interface SlicingAdvice {
  population: number;
  /** Below the present number, unless more synapse cores are the cure; null where even one would overrun. */
  neuronsPerCore: number | null;
  /** For a population that has them. It must be asked for, or the toolchain gives smaller slices fewer. */
  synapseCores?: number;
}

export function totalCycles({ update, packets, rows, words }: CycleBreakdown): number {
  return update + packets + rows + words;
}

/** For each population with an overloaded core, the layout with which its worst ticks should fit. */
export function adviseSlicing(mapping: Mapping, peaks: Peaks): SlicingAdvice[] {
  const inflows = new Inflows(mapping);
  const enough = new Map<number, number | undefined>();
  for (const [population, loadAmong] of synapseCoreLoads(mapping, peaks, inflows))
    enough.set(population, enoughSynapseCores(mapping, population, loadAmong));

  const limits = new Map<number, number>();
  for (const [index, { kind, population, first, last }] of mapping.cores.entries()) {
    const { load, cycles } = peaks.cores[index];
    if (load <= 1) continue;
    // Sources that write to SDRAM are sliced with their target.
    const sliced = mapping.populations[population].feeds ?? population;
    const limit = limits.get(sliced) ?? mapping.populations[sliced].neuronsPerCore;
    limits.set(sliced, limit);
    if (CORE_KINDS[kind].servesRows && enough.get(population)) continue;
    const cyclesWith = rescaled(mapping, index, cycles, inflows, peaks.ratesHz);
    const budget = totalCycles(cycles) / load;
    // Starting from the limit so far spares most of a population's cores the search.
    limits.set(
      sliced,
      largest(Math.min(last - first, limit), (neurons) => cyclesWith(neurons) <= budget),
    );
  }
  return [...limits].map(([population, neurons]) => {
    const synapseCores = enough.get(population) ?? mapping.populations[population].synapseCores;
    return { population, neuronsPerCore: neurons || null, ...(synapseCores && { synapseCores }) };
  });
}

/** The fewest, from the present number up, that would keep up and leave the chip's Poisson cores their places. */
function enoughSynapseCores(mapping: Mapping, population: number, loadAmong: LoadAmong): number | undefined {
  const feeding = mapping.populations.filter(({ feeds }) => feeds === population).length;
  const most = mostSynapseCores(mapping.machine) - feeding;
  for (let among = mapping.populations[population].synapseCores ?? 1; among <= most; among++)
    if (loadAmong(among) <= 1) return among;
  return undefined;
}

/**
 * What a core's worst tick would cost with fewer neurons. Updates and synapses shrink with them, but a smaller core
 * still hears every spike of its sources, and fetches a row for most.
 */
function rescaled(
  mapping: Mapping,
  index: number,
  cycles: CycleBreakdown,
  inflows: Inflows,
  ratesHz: readonly number[],
): (neurons: number) => number {
  const core = mapping.cores[index];
  const { costs } = mapping.machine;
  const present = core.last - core.first + 1;
  const fixed = {
    neuron: costs.tick,
    synapse: costs.synapseTick,
    source: costs.sourceTick,
    delay: costs.delayTick,
  }[core.kind];
  const sendCycles = CORE_KINDS[core.kind].servesRows ? 0 : inflows.prices[index].send;
  const perSecond = (neurons: number) => {
    const { packets, rows } = inflows.cyclesPerS(index, ratesHz, { neurons });
    return { packets: packets + ratesHz[core.population] * neurons * sendCycles, rows };
  };
  const population = mapping.network.populations[core.population];
  const receptors =
    population.kind === "neuron" && core.kind === "neuron" ? population.model.receptors.length : 0;
  const ringCycles = (neurons: number) =>
    2 ** Math.ceil(Math.log2(neurons)) * receptors * detailOf(costs).ringEntry;
  const now = perSecond(present);
  return (neurons) => {
    const share = neurons / present;
    const then = perSecond(neurons);
    const scale = (part: "packets" | "rows") => (now[part] > 0 ? then[part] / now[part] : share);
    const shrinking =
      cycles.update - fixed - ringCycles(mapping.populations[core.population].neuronsPerCore) + cycles.words;
    return (
      fixed +
      ringCycles(neurons) +
      share * shrinking +
      scale("packets") * cycles.packets +
      scale("rows") * cycles.rows
    );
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
