import { LINKS_PER_CHIP, type Machine } from "@vspin/machine";
import type { Location, Mapping } from "../types.ts";
import { buildNets, type Net } from "./nets.ts";
import { Router, type Tree } from "./router.ts";

/** Packets per second of model time, if every population fires at its expected rate. */
export interface Traffic {
  /** At `chip * 6 + link`: the packets that leave by that link. */
  links: Float64Array;
  /** By chip: the packets that its router handles. */
  routers: Float64Array;
  /** By core. */
  sent: Float64Array;
  received: Float64Array;
  /** Links between a sender and a chip with its targets: the mean over packets, and the most. */
  meanHops: number;
  maxHops: number;
}

export function expectedTraffic(mapping: Mapping): Traffic {
  return trafficOf(mapping.machine, mapping.cores, buildNets(mapping));
}

export function totalLinkLoad({ links }: Traffic): number {
  return links.reduce((sum, packets) => sum + packets, 0);
}

export function trafficOf(machine: Machine, locations: readonly Location[], nets: Net[]): Traffic {
  const router = new Router(machine, locations);
  const links = new Float64Array(machine.chips.length * LINKS_PER_CHIP);
  const routers = new Float64Array(machine.chips.length);
  const hops = new Int32Array(machine.chips.length);
  let [deliveries, deliveryHops, maxHops] = [0, 0, 0];
  const add = (tree: Tree) => {
    hops[tree.chips[0]] = 0;
    for (const chip of tree.chips) {
      routers[chip] += tree.packetsPerS;
      for (let port = chip * LINKS_PER_CHIP, rest = tree.links[chip]; rest !== 0; port++, rest >>= 1) {
        if ((rest & 1) === 0) continue;
        links[port] += tree.packetsPerS;
        hops[router.mesh[port]] = hops[chip] + 1;
      }
      if (tree.targets[chip].length === 0) continue;
      deliveries += tree.packetsPerS;
      deliveryHops += tree.packetsPerS * hops[chip];
      maxHops = Math.max(maxHops, hops[chip]);
    }
  };
  for (const net of nets) router.route(net, add);
  const meanHops = deliveries > 0 ? deliveryHops / deliveries : 0;
  return { links, routers, ...coreTraffic(nets, locations.length), meanHops, maxHops };
}

function coreTraffic(nets: Net[], cores: number): Pick<Traffic, "sent" | "received"> {
  const sent = new Float64Array(cores);
  const received = new Float64Array(cores);
  for (const { firstCore, shared, own, packetsPerS } of nets) {
    sent.set(packetsPerS, firstCore);
    const total = packetsPerS.reduce((sum, packets) => sum + packets, 0);
    for (const core of shared) received[core] += total;
    for (const [sender, targets] of own.entries())
      for (const core of targets) received[core] += packetsPerS[sender];
  }
  return { sent, received };
}
