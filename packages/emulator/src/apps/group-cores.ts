import { CORE_KINDS } from "@vspin/mapper";
import type { GroupedCores, ThreadContext } from "../context.ts";
import { BANK_ENTRIES, needsOneSlot } from "../synapses/banks.ts";

/**
 * The cores that a thread runs, in the order of the mapping. Under ideal timing that leaves out delay and synapse
 * cores, whose work the scheduler does. Where every core updates in every tick and its input can lie next to its neighbour's, slices are
 * merged: long arrays are quicker than many short ones. Other sources stay apart, because their cores look through all
 * their sources whenever one is due.
 */
export function groupCores(context: ThreadContext): GroupedCores[] {
  const { mapping, cores, timing } = context;
  const isInspected = context.checkOverflow || context.trace !== undefined;
  const merges = mapping.network.populations.map(({ kind }, population) =>
    kind === "neuron"
      ? !isInspected && needsOneSlot(context, population)
      : kind === "poisson" && timing === "ideal",
  );
  const groups: GroupedCores[] = [];
  for (const [localCore, core] of cores.entries()) {
    const { kind, population, first, last } = mapping.cores[core];
    if (!CORE_KINDS[kind].fires && timing === "ideal") continue;
    const before = groups.at(-1);
    if (before?.population !== population || before.kind !== kind)
      groups.push({ kind, population, slices: [] });
    const { slices } = groups[groups.length - 1];
    const merged = slices.at(-1);
    if (merges[population] && merged?.last === first - 1 && last - merged.first < BANK_ENTRIES) {
      merged.last = last;
      merged.localCores.push(localCore);
    } else {
      slices.push({ localCore, first, last, localCores: [localCore] });
    }
  }
  for (const { population, slices } of groups) {
    const order = context.orders[population];
    if (order)
      for (const slice of slices) slice.neurons = order.neuronAt.subarray(slice.first, slice.last + 1);
  }
  return groups;
}
