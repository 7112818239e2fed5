import type { PlacerName } from "@vspin/base";
import type { Machine } from "@vspin/machine";
import type { Plan } from "../plan/index.ts";
import type { Net } from "../route/nets.ts";
import type { Location } from "../types.ts";
import { Floor } from "./floor.ts";
import { placeLikePacman } from "./pacman.ts";
import { placeForTraffic } from "./traffic.ts";

/** Gives one or more placements of all cores, best first. A later one is used if a routing table overflows. */
type Placer = (emptyFloor: () => Floor, nets: Net[]) => Location[][];

const pacman: Placer = (emptyFloor) => {
  const floor = emptyFloor();
  placeLikePacman(floor);
  return [floor.locations()];
};

const PLACER_BY_NAME: Record<PlacerName, Placer> = { pacman, traffic: placeForTraffic };

export function place(plan: Plan, nets: Net[], machine: Machine, placer: PlacerName): Location[][] {
  return PLACER_BY_NAME[placer](() => new Floor(plan, machine), nets);
}
