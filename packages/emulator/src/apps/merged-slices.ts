import { CORE_KINDS } from "@vspin/mapper";
import type { MergedSlice, ThreadContext } from "../context.ts";
import { BANK_ENTRIES, needsOneSlot } from "../synapses/banks.ts";

/**
 * A thread's neuron and source cores, by population. Where every core updates in every tick and its input can lie next
 * to its neighbour's, cores are joined: long arrays are quicker than many short ones. Other sources stay apart,
 * because their cores look through all their sources whenever one is due.
 */
export function mergedSlicesOf(context: ThreadContext): Map<number, MergedSlice[]> {
  const { mapping, cores } = context;
  const isInspected = context.checkOverflow || context.trace !== undefined;
  const joins = mapping.network.populations.map(({ kind }, population) =>
    kind === "neuron"
      ? !isInspected && needsOneSlot(context, population)
      : kind === "poisson" && context.timing === "ideal",
  );
  const mergedSlices = new Map<number, MergedSlice[]>();
  for (const [localCore, core] of cores.entries()) {
    const { kind, population, first, last } = mapping.cores[core];
    if (!CORE_KINDS[kind].fires) continue;
    const own = mergedSlices.get(population) ?? [];
    mergedSlices.set(population, own);
    const merged = own.at(-1);
    if (joins[population] && merged?.last === first - 1 && last - merged.first < BANK_ENTRIES) {
      merged.last = last;
      merged.localCores.push(localCore);
    } else {
      own.push({ localCore, first, last, localCores: [localCore] });
    }
  }
  return mergedSlices;
}
