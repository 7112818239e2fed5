import { type Cube, countBits, merge, type Rule } from "./cube.ts";
import type { OverlapIndex } from "./overlaps.ts";

/** How many of a route's latest groups a rule tries to join; it keeps huge tables from taking quadratic time. */
const MOST_TRIED = 256;

/**
 * Groups the rules of each route greedily, so that a group's merged cube meets no rule of a later route.
 * `routes` lists the rules' indices route by route, in ascending order.
 */
export function mergePairs(rules: Rule[], routes: number[][], index: OverlapIndex): number[][] {
  const obstacle = new Int32Array(1);
  return routes.flatMap((members) => {
    const later = members[members.length - 1] + 1;
    const groups: { cube: Cube; members: number[] }[] = [];
    for (const member of members) {
      let best: (typeof groups)[number] | undefined;
      let leastGrowth = Infinity;
      for (let i = groups.length - 1; i >= Math.max(0, groups.length - MOST_TRIED); i--) {
        const merged = merge(groups[i].cube, rules[member]);
        const growth = countBits(groups[i].cube.mask ^ merged.mask);
        if (growth >= leastGrowth || index.find(merged, later, obstacle) > 0) continue;
        best = groups[i];
        leastGrowth = growth;
      }
      if (best) {
        best.cube = merge(best.cube, rules[member]);
        best.members.push(member);
      } else groups.push({ cube: rules[member], members: [member] });
    }
    return groups.map((group) => group.members);
  });
}
