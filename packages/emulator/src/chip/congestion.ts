import type { BoardJob } from "../context.ts";
import type { Fabric, Packet } from "./fabric.ts";
import { type Capacities, capacitiesOf, linkOf, type Stranded } from "./traffic.ts";

const REINJECTION_SLOTS = 4096;

interface Dumped {
  packet: Packet;
  hop: number;
}

/** One chip's extra monitor, which catches the packets that its router dumps and sends them again. */
interface Reinjector {
  queue: Dumped[];
  dumped: number;
  fromLink: number;
  overflows: number;
  reinjected: number;
}

/** Carries packets through links and routers of limited capacity, under board timing. */
export class Congestion {
  private readonly fabric: Fabric;
  private readonly capacities: Capacities;
  private readonly linkUse: Float64Array;
  private readonly routerUse: Float64Array;
  private readonly reinjectors = new Map<number, Reinjector>();
  private readonly stranded = new Map<string, Stranded>();
  private readonly arrive: (packet: Packet, cores: number[]) => void;

  constructor(job: BoardJob, fabric: Fabric, arrive: (packet: Packet, cores: number[]) => void) {
    this.fabric = fabric;
    this.capacities = capacitiesOf(job);
    this.linkUse = new Float64Array(this.capacities.links.length);
    this.routerUse = new Float64Array(job.mapping.machine.chips.length);
    this.arrive = arrive;
  }

  /** Opens a tick, in which dumped packets go first. */
  startTick(): void {
    const { linkUse, routerUse, capacities } = this;
    for (let link = 0; link < linkUse.length; link++)
      linkUse[link] = Math.max(0, linkUse[link] - capacities.links[link]);
    for (let chip = 0; chip < routerUse.length; chip++)
      routerUse[chip] = Math.max(0, routerUse[chip] - capacities.router);
    for (const reinjector of [...this.reinjectors.values()]) {
      for (const dumped of reinjector.queue.splice(0)) {
        if (this.isBlocked(dumped.packet, dumped.hop)) {
          reinjector.queue.push(dumped);
        } else {
          reinjector.reinjected++;
          this.send(dumped.packet, dumped.hop);
        }
      }
    }
  }

  send(packet: Packet, first = 0): void {
    const { hops } = this.fabric.routes[packet.route];
    const reached: number[] = [];
    for (let index = first; index < hops[first].end; ) {
      const hop = hops[index];
      if (this.isBlocked(packet, index)) {
        this.dump(packet, index);
        index = hop.end;
        continue;
      }
      if (hop.from >= 0) this.linkUse[linkOf(hop)]++;
      this.routerUse[hop.chip]++;
      reached.push(...hop.cores);
      index++;
    }
    this.arrive(packet, reached);
  }

  private isBlocked({ route }: Packet, index: number): boolean {
    const hop = this.fabric.routes[route].hops[index];
    if (this.routerUse[hop.chip] >= this.capacities.router) return true;
    return hop.from >= 0 && this.linkUse[linkOf(hop)] >= this.capacities.links[linkOf(hop)];
  }

  private dump(packet: Packet, index: number): void {
    const hop = this.fabric.routes[packet.route].hops[index];
    const chip = hop.from >= 0 ? hop.from : hop.chip;
    const reinjector = this.reinjectors.get(chip) ?? {
      queue: [],
      dumped: 0,
      fromLink: 0,
      overflows: 0,
      reinjected: 0,
    };
    this.reinjectors.set(chip, reinjector);
    reinjector.dumped++;
    if (hop.from >= 0) reinjector.fromLink++;
    if (reinjector.queue.length < REINJECTION_SLOTS) {
      reinjector.queue.push({ packet, hop: index });
    } else {
      reinjector.overflows++;
      this.strand({ packet, hop: index });
    }
  }

  private strand({ packet: { route }, hop }: Dumped): void {
    const stranded = this.stranded.get(`${route} ${hop}`) ?? { route, hop, packets: 0 };
    this.stranded.set(`${route} ${hop}`, stranded);
    stranded.packets++;
  }

  reset(): void {
    for (const { queue } of this.reinjectors.values())
      for (const dumped of queue.splice(0)) this.strand(dumped);
    this.linkUse.fill(0);
    this.routerUse.fill(0);
  }

  report(): { stranded: Stranded[]; provenance: Map<number, Record<string, number>> } {
    const queued = [...this.reinjectors.values()].flatMap(({ queue }) => queue);
    const provenance = new Map<number, Record<string, number>>();
    for (const [chip, { dumped, fromLink, overflows, reinjected }] of this.reinjectors) {
      provenance.set(chip, {
        Dropped_Multicast_Packets: dumped,
        Dumped_from_a_Link: fromLink,
        Received_For_Reinjection: dumped,
        Reinjection_Overflows: overflows,
        Reinjected: reinjected,
      });
    }
    return {
      stranded: [
        ...this.stranded.values(),
        ...queued.map(({ packet, hop }) => ({ route: packet.route, hop, packets: 1 })),
      ],
      provenance,
    };
  }
}
