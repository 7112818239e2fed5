import { sum } from "@vspin/base";
import type { Net } from "../route/nets.ts";
import type { Slice } from "../types.ts";

/** Two cores, and the packets per second that each hop between them is likely to add to the links. */
export interface Tie {
  a: number;
  b: number;
  weight: number;
}

/**
 * Stands in for the multicast trees with few enough pairs to optimise. A sender is tied to one core of each
 * population that it floods, and those cores to each other, since every packet must then pass among them all.
 * A core that must follow another is tied by that one, its entry in `leads`.
 */
export function tiesOf(nets: Net[], cores: Slice[], leads: number[]): Tie[] {
  const ties = new Map<number, Tie>();
  const tie = (from: number, to: number, weight: number) => {
    const [one, other] = [leads[from], leads[to]];
    if (one === other || weight === 0) return;
    const [a, b] = one < other ? [one, other] : [other, one];
    const known = ties.get(a * cores.length + b);
    if (known) known.weight += weight;
    else ties.set(a * cores.length + b, { a, b, weight });
  };
  for (const { firstCore, shared, own, packetsPerS } of nets) {
    const starts = shared.flatMap((core, index) => (cores[core].first === 0 ? index : []));
    const flooded = starts.map((start, index) => shared.slice(start, starts[index + 1]));
    const total = sum(packetsPerS);
    for (const [index, core] of shared.entries())
      if (cores[core].first > 0) tie(shared[index - 1], core, total);
    own.forEach((targets, sender) => {
      const entries = flooded.map((group) => group[Math.floor((sender * group.length) / own.length)]);
      // Branches share their first links: a tree over k scattered points grows as the root of k.
      const weight = packetsPerS[sender] / Math.sqrt(entries.length + targets.length);
      for (const core of entries.concat(targets)) tie(firstCore + sender, core, weight);
    });
  }
  return [...ties.values()];
}
