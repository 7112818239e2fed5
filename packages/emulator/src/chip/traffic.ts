import { LINKS_PER_CHIP } from "@vspin/machine";
import { type BoardJob, tickSeconds } from "../context.ts";
import type { ChipRecord } from "../types.ts";
import type { Fabric } from "./fabric.ts";
import { Gauges } from "./gauges.ts";
import type { Hop } from "./tree.ts";

/** Packets that one tick has room for. Links are numbered `chip * 6 + link`. */
export interface Capacities {
  links: Float64Array;
  router: number;
}

export function linkOf(hop: Hop): number {
  return hop.from * LINKS_PER_CHIP + hop.link;
}

export function capacitiesOf(job: BoardJob): Capacities {
  const { chips, costs } = job.mapping.machine;
  const seconds = tickSeconds(job);
  const perSecond = chips.flatMap((chip) =>
    chip.links.map((next) =>
      next >= 0 && chips[next].ethernet !== chip.ethernet
        ? costs.boardLinkPacketsPerS
        : costs.linkPacketsPerS,
    ),
  );
  return {
    links: Float64Array.from(perSecond, (rate) => rate * seconds),
    router: costs.routerPacketsPerS * seconds,
  };
}

/** Packets per link and router. */
class Counts {
  readonly links: Float64Array;
  readonly local: Float64Array;
  readonly external: Float64Array;
  readonly defaulted: Float64Array;
  readonly unroutable: Float64Array;

  constructor(chips: number) {
    this.links = new Float64Array(chips * LINKS_PER_CHIP);
    this.local = new Float64Array(chips);
    this.external = new Float64Array(chips);
    this.defaulted = new Float64Array(chips);
    this.unroutable = new Float64Array(chips);
  }

  add(hops: Hop[], first: number, packets: number): void {
    for (let index = first; index < (hops[first]?.end ?? 0); index++) {
      const hop = hops[index];
      const isLocal = hop.from < 0;
      (isLocal ? this.local : this.external)[hop.chip] += packets;
      if (hop.unmatched) (isLocal ? this.unroutable : this.defaulted)[hop.chip] += packets;
      if (!isLocal) this.links[linkOf(hop)] += packets;
    }
  }
}

/** Counts the packets of the whole machine, and how far they overload its links and routers. */
export class Traffic {
  private readonly fabric: Fabric;
  private readonly chips: number;
  private readonly capacities: Capacities;
  /** With no more packets than this in a tick, nothing can be overloaded at any time scale. */
  private readonly harmless: number;
  private readonly byRoute: Float64Array;
  private readonly thisTick: Counts;
  private readonly links: Gauges;
  private readonly routers: Gauges;
  private behind = false;

  constructor(job: BoardJob, fabric: Fabric) {
    this.fabric = fabric;
    this.chips = job.mapping.machine.chips.length;
    this.capacities = capacitiesOf(job);
    const least = this.capacities.links.reduce((a, b) => Math.min(a, b), this.capacities.router);
    this.harmless = least / Math.max(1, job.timeScaleFactor);
    this.byRoute = new Float64Array(fabric.routes.length);
    this.thisTick = new Counts(this.chips);
    this.links = new Gauges(this.chips * LINKS_PER_CHIP);
    this.routers = new Gauges(this.chips);
  }

  /** One tick's packets: `packets[route]` for each of the first `count` of `routes`. */
  add(tick: number, routes: Uint32Array, count: number, packets: Uint32Array): void {
    let total = 0;
    for (let i = 0; i < count; i++) {
      this.byRoute[routes[i]] += packets[routes[i]];
      if (this.fabric.routes[routes[i]].hops.length > 0) total += packets[routes[i]];
    }
    if (total <= this.harmless && !this.behind) return;
    for (let i = 0; i < count; i++)
      this.thisTick.add(this.fabric.routes[routes[i]].hops, 0, packets[routes[i]]);
    this.charge(tick);
  }

  private charge(tick: number): void {
    const { links, local, external } = this.thisTick;
    let left = 0;
    for (let link = 0; link < links.length; link++) {
      left += this.links.charge(link, tick, links[link] / this.capacities.links[link]);
    }
    for (let chip = 0; chip < this.chips; chip++) {
      left += this.routers.charge(chip, tick, (local[chip] + external[chip]) / this.capacities.router);
    }
    this.behind = left > 0;
    for (const counts of [links, local, external]) counts.fill(0);
  }

  reset(): void {
    this.links.clearBacklog();
    this.routers.clearBacklog();
  }

  /** `stranded` lists the packets that never got past a hop. */
  report(ticks: number, stranded: Stranded[]): Omit<ChipRecord, "sdram">[] {
    const totals = new Counts(this.chips);
    for (const [route, packets] of this.byRoute.entries())
      totals.add(this.fabric.routes[route].hops, 0, packets);
    for (const { route, hop, packets } of stranded) totals.add(this.fabric.routes[route].hops, hop, -packets);
    const perTick = 1 / Math.max(1, ticks);

    return Array.from({ length: this.chips }, (_, chip) => {
      const first = chip * LINKS_PER_CHIP;
      const linkPackets = [...totals.links.subarray(first, first + LINKS_PER_CHIP)];
      const routed = totals.local[chip] + totals.external[chip];
      return {
        linkPackets,
        links: linkPackets.map((packets, link) =>
          this.links.load(first + link, (packets * perTick) / this.capacities.links[first + link]),
        ),
        router: this.routers.load(chip, (routed * perTick) / this.capacities.router),
        provenance: {
          Local_Multicast_Packets: totals.local[chip],
          External_Multicast_Packets: totals.external[chip],
          default_routed_external_multicast_packets: totals.defaulted[chip],
          Dropped_Multicast_Packets_via_local_transmission: totals.unroutable[chip],
        },
      };
    });
  }
}

export interface Stranded {
  route: number;
  hop: number;
  packets: number;
}
