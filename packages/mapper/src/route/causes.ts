import { countOf, formatCount, quoted } from "@vspin/base";
import { LINKS_PER_CHIP, type Machine, type RoutingEntry } from "@vspin/machine";
import { CORE_KINDS } from "../core-kinds.ts";
import type { Location, Mapping } from "../types.ts";
import type { KeyBlock } from "./keys.ts";
import { buildNets, type Net, needsPackets, type Sliced } from "./nets.ts";
import { OFF_TREE, Router, type Tree } from "./router.ts";

/** A chip's router or, with `link`, one of the links that leave it. */
export interface Spot {
  chip: number;
  link?: number;
}

/**
 * For each spot, the expected packets per second that pass it on behalf of each projection, by index.
 * A packet that serves several projections counts for each.
 */
export function trafficByProjection(mapping: Mapping, spots: Spot[]): Map<number, number>[] {
  const router = new Router(mapping.machine, mapping.cores);
  const causes = spots.map(() => new Map<number, number>());
  const outgoing = mapping.populations.map((): number[] => []);
  for (const [index, { pre }] of mapping.network.projections.entries()) outgoing[pre].push(index);

  for (const net of buildNets(mapping)) {
    const served = servedProjections(mapping, net, outgoing[net.population]);
    router.route(net, (tree) => {
      spots.forEach((spot, index) => {
        const projections = new Set<number>();
        for (const chip of chipsBeyond(spot, tree, router)) {
          for (const core of tree.targets[chip])
            for (const projection of served(core)) projections.add(projection);
          if (projections.size === outgoing[net.population].length) break;
        }
        for (const projection of projections) {
          causes[index].set(projection, (causes[index].get(projection) ?? 0) + tree.packetsPerS);
        }
      });
    });
  }
  return causes;
}

const MOST_BLAMED = 5;

type Routed = Sliced & { machine: Machine; locations: Location[]; nets: Net[]; keys: KeyBlock[] };

/** A sentence on the projections whose packets need the most of a chip's entries. */
export function blameEntries(routed: Routed, chip: number, entries: RoutingEntry[]): string {
  const { network, machine, locations, nets, keys } = routed;
  const router = new Router(machine, locations);
  const counts = new Map<number, number>();
  for (const [index, net] of nets.entries()) {
    const { base, senderBits, neuronBits } = keys[index];
    const own = entries.filter(({ key }) => key >= base && key < base + 2 ** (senderBits + neuronBits));
    if (own.length === 0) continue;
    const outgoing = network.projections.flatMap(({ pre }, at) => (pre === net.population ? at : []));
    const served = servedProjections(routed, net, outgoing);
    const projections = new Set<number>();
    router.route(net, (tree) => {
      for (const beyond of chipsBeyond({ chip }, tree, router))
        for (const projection of tree.targets[beyond].flatMap(served)) projections.add(projection);
    });
    for (const projection of projections) counts.set(projection, (counts.get(projection) ?? 0) + own.length);
  }
  const ranked = [...counts].sort(([, a], [, b]) => b - a);
  const named = ranked
    .slice(0, MOST_BLAMED)
    .map(([projection, count]) => `${quoted(network.projections[projection].label)} (${formatCount(count)})`);
  const rest = ranked.length - named.length;
  const others = rest > 0 ? ` and ${countOf(rest, "other")}` : "";
  return `Before compression, its ${formatCount(entries.length)} entries serve the projections ${named.join(", ")}${others}.`;
}

/** Which of a net's projections need its packets at a given target core. */
function servedProjections(sliced: Sliced, net: Net, outgoing: number[]) {
  const { network, cores } = sliced;
  const delayed = outgoing.filter((index) => needsPackets(sliced, index, true));
  const direct = outgoing.filter((index) => needsPackets(sliced, index, false));
  const byTarget = new Map<number, number[]>();
  for (const index of CORE_KINDS[net.kind].repeatsSpikes ? delayed : direct) {
    const { post } = network.projections[index];
    byTarget.set(post, [...(byTarget.get(post) ?? []), index]);
  }
  return (core: number) =>
    CORE_KINDS[cores[core].kind].repeatsSpikes ? delayed : (byTarget.get(cores[core].population) ?? []);
}

/** The part of a tree that its packets reach through a spot. */
function* chipsBeyond({ chip, link }: Spot, tree: Tree, { mesh }: Router): Generator<number> {
  if (tree.inLink[chip] === OFF_TREE || (link !== undefined && (tree.links[chip] & (1 << link)) === 0))
    return;
  const queue = [link === undefined ? chip : mesh[chip * LINKS_PER_CHIP + link]];
  for (const next of queue) {
    yield next;
    for (let exit = 0; exit < LINKS_PER_CHIP; exit++) {
      if (tree.links[next] & (1 << exit)) queue.push(mesh[next * LINKS_PER_CHIP + exit]);
    }
  }
}
