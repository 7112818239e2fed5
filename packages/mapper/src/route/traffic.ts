import { sum } from "@vspin/base";
import { LINKS_PER_CHIP, type Machine } from "@vspin/machine";
import type { Location, Mapping } from "../types.ts";
import { buildNets, type Net } from "./nets.ts";
import { OFF_TREE, Router, type Tree } from "./router.ts";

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
  return sum(links);
}

export function trafficOf(machine: Machine, locations: readonly Location[], nets: Net[]): Traffic {
  const router = new Router(machine, locations);
  const meter = new Meter(machine.chips.length);
  let [deliveries, deliveryHops, maxHops] = [0, 0, 0];
  for (const net of nets) {
    router.route(net, (tree) => {
      meter.add(tree);
      deliveries += tree.packetsPerS * tree.reach.chips;
      deliveryHops += tree.packetsPerS * tree.reach.hops;
      maxHops = Math.max(maxHops, tree.reach.farthest);
    });
    meter.endNet();
  }
  const meanHops = deliveries > 0 ? deliveryHops / deliveries : 0;
  return {
    links: meter.links,
    routers: meter.routers,
    ...coreTraffic(nets, locations.length),
    meanHops,
    maxHops,
  };
}

/** Charges a chip only when its route changes, for all that the net has sent since it last did. */
class Meter {
  readonly links: Float64Array;
  readonly routers: Float64Array;
  readonly #onTree = new Map<number, { links: number; sentBefore: number }>();
  #sent = 0;

  constructor(chips: number) {
    this.links = new Float64Array(chips * LINKS_PER_CHIP);
    this.routers = new Float64Array(chips);
  }

  add({ changed, inLink, links, packetsPerS }: Tree): void {
    for (const chip of changed) {
      this.#charge(chip);
      if (inLink[chip] !== OFF_TREE) this.#onTree.set(chip, { links: links[chip], sentBefore: this.#sent });
    }
    this.#sent += packetsPerS;
  }

  endNet(): void {
    for (const chip of this.#onTree.keys()) this.#charge(chip);
    this.#sent = 0;
  }

  #charge(chip: number): void {
    const route = this.#onTree.get(chip);
    if (!route) return;
    this.#onTree.delete(chip);
    const packets = this.#sent - route.sentBefore;
    this.routers[chip] += packets;
    for (let link = 0; link < LINKS_PER_CHIP; link++) {
      if (route.links & (1 << link)) this.links[chip * LINKS_PER_CHIP + link] += packets;
    }
  }
}

function coreTraffic(nets: Net[], cores: number): Pick<Traffic, "sent" | "received"> {
  const sent = new Float64Array(cores);
  const received = new Float64Array(cores);
  for (const { firstCore, shared, own, packetsPerS } of nets) {
    sent.set(packetsPerS, firstCore);
    const total = sum(packetsPerS);
    for (const core of shared) received[core] += total;
    for (const [sender, targets] of own.entries())
      for (const core of targets) received[core] += packetsPerS[sender];
  }
  return { sent, received };
}
