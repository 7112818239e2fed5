import type { Gang, Setup } from "../context.ts";
import { BANK_ENTRIES, needsOneSlot } from "../synapses/banks.ts";

/**
 * A thread's neuron and source cores, by population. Where every core updates in every tick and its input can lie next
 * to its neighbour's, cores are joined: long arrays are quicker than many short ones. Other sources stay apart,
 * because their cores look through all their sources whenever one is due.
 */
export function gangsOf(setup: Setup): Map<number, Gang[]> {
  const { mapping, cores } = setup;
  const isInspected = setup.checkOverflow || setup.trace !== undefined;
  const joins = mapping.network.populations.map(({ kind }, population) =>
    kind === "neuron"
      ? !isInspected && needsOneSlot(setup, population)
      : kind === "poisson" && setup.timing === "ideal",
  );
  const gangs = new Map<number, Gang[]>();
  for (const [slot, core] of cores.entries()) {
    const { kind, population, first, last } = mapping.cores[core];
    if (kind === "delay") continue;
    const own = gangs.get(population) ?? [];
    gangs.set(population, own);
    const gang = own.at(-1);
    if (joins[population] && gang?.last === first - 1 && last - gang.first < BANK_ENTRIES) {
      gang.last = last;
      gang.slots.push(slot);
    } else {
      own.push({ slot, first, last, slots: [slot] });
    }
  }
  return gangs;
}
