import { sum } from "@vspin/base";
import { CORE_KINDS, type Mapping } from "@vspin/mapper";
import type { Inflows } from "./inflow.ts";
import type { Peaks } from "./types.ts";

/** The load that a population's busiest synapse core would have in its worst tick, were there `among` for each slice. */
export type LoadAmong = (among: number) => number;

/**
 * By population with synapse cores. What the busiest of them did is scaled by how the senders would be dealt. That is
 * right where they fire together; where they do not, fewer cores do somewhat better than this, and more do worse.
 */
export function synapseCoreLoads(mapping: Mapping, peaks: Peaks, inflows: Inflows): Map<number, LoadAmong> {
  const busiest = new Map<number, number>();
  for (const [index, { kind, population }] of mapping.cores.entries()) {
    if (!CORE_KINDS[kind].servesRows || mapping.populations[population].synapseCores === undefined) continue;
    const known = busiest.get(population);
    if (known === undefined || peaks.cores[index].load > peaks.cores[known].load)
      busiest.set(population, index);
  }
  return new Map(
    [...busiest].map(([population, core]) => {
      const { load, cycles } = peaks.cores[core];
      const total = sum(Object.values(cycles));
      const known = new Map<number, number>();
      const heaviest = (among: number) => {
        const workOf = (turn: number) =>
          sum(Object.values(inflows.cyclesPerS(core, peaks.ratesHz, { turn, among })));
        if (!known.has(among))
          known.set(among, Math.max(...Array.from({ length: among }, (_, turn) => workOf(turn))));
        return known.get(among) as number;
      };
      const present = mapping.populations[population].synapseCores ?? 1;
      const loadAmong: LoadAmong = (among) => {
        if (among === present || !(heaviest(present) > 0 && total > 0)) return load;
        return (
          (load * (cycles.update + ((total - cycles.update) * heaviest(among)) / heaviest(present))) / total
        );
      };
      return [population, loadAmong];
    }),
  );
}
