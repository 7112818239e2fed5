import type { Net } from "../route/nets.ts";
import { totalLinkLoad, trafficOf } from "../route/traffic.ts";
import type { Location } from "../types.ts";
import { anneal } from "./anneal.ts";
import { chainsOf, layChains } from "./chains.ts";
import type { Floor } from "./floor.ts";
import { placeLikePacman } from "./pacman.ts";
import { tiesOf } from "./ties.ts";

/**
 * Seeks the least expected load on all links together. Its candidates are ranked by their real routes, and the
 * toolchain's own placement is one of them, so the best is never worse than that.
 */
export function placeForTraffic(emptyFloor: () => Floor, nets: Net[]): Location[][] {
  const [plain, chained] = [emptyFloor(), emptyFloor()];
  const candidates: { locations: Location[]; load: number }[] = [];
  const propose = (floor: Floor) => {
    const locations = floor.locations();
    candidates.push({ locations, load: totalLinkLoad(trafficOf(floor.machine, locations, nets)) });
  };
  placeLikePacman(plain);
  propose(plain);
  if (candidates[0].load > 0) {
    const ties = tiesOf(nets, plain.plan.cores, plain.leads);
    const laid = layChains(chained, chainsOf(plain.plan.cores.length, ties));
    if (laid) propose(chained);
    for (const floor of laid ? [chained, plain] : [plain]) {
      if (candidates.some(({ load }) => load === 0)) break;
      anneal(floor, ties);
      propose(floor);
    }
  }
  return candidates.sort((a, b) => a.load - b.load).map(({ locations }) => locations);
}
