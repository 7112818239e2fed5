import type { Mapping } from "@vspin/mapper";
import { CORE_KINDS, takesRows } from "@vspin/mapper";
import type { Fabric, Route } from "../chip/fabric.ts";
import { usedChips } from "../chip/sdram.ts";
import { Traffic } from "../chip/traffic.ts";
import type { ThreadContext } from "../context.ts";
import { PacketLog } from "../recording/packet-log.ts";
import type { Counters } from "./counters.ts";
import { dmaWordsOf } from "./counters.ts";
import { type Audience, Ledger } from "./ledger.ts";

/** Counts by number, and remembers which numbers it has seen, so that clearing costs nothing for the rest. */
class Tally {
  readonly counts: Uint32Array;
  readonly seen: Uint32Array;
  length = 0;

  constructor(size: number) {
    this.counts = new Uint32Array(size);
    this.seen = new Uint32Array(size);
  }

  add(index: number, count: number): void {
    if (this.counts[index] === 0) this.seen[this.length++] = index;
    this.counts[index] += count;
  }

  clear(): void {
    for (let i = 0; i < this.length; i++) this.counts[this.seen[i]] = 0;
    this.length = 0;
  }
}

/**
 * What a packet costs a core that it reaches, besides the rows that hold something. Without bit fields a core
 * fetches a row for every projection from the sender, empty or not.
 */
export function blindFetches(
  mapping: Mapping,
  route: Route,
  core: number,
): { rows: number; dmaWords: number } {
  const cost = { rows: 0, dmaWords: 0 };
  const { population } = mapping.cores[core];
  if (mapping.toolchain.filtersEmptyRows || !takesRows(mapping, mapping.cores[core])) return cost;
  for (const [projection, { pre, post }] of mapping.network.projections.entries()) {
    const words =
      pre === route.population && post === population ? dmaWordsOf(mapping, projection, route.stage > 0) : 0;
    if (words > 0) cost.rows++;
    cost.dmaWords += words;
  }
  return cost;
}

/** Spreads each tick's packets over the cores, links and routers that they load, and settles the tick. */
export class Accounts {
  readonly ledger: Ledger;
  /** Kept by the first thread alone, since every thread sees every packet. */
  readonly traffic: Traffic | undefined;
  readonly packets: PacketLog | undefined;
  private readonly context: ThreadContext;
  private readonly audiences: Audience[] = [];
  /** By route, or -1. Delay cores are kept apart, because without them a population's routes mostly share one audience. */
  private readonly audienceOf: Int32Array;
  private readonly delayAudienceOf: Int32Array;
  private readonly senderOf: Int32Array;
  private readonly byRoute: Tally;
  private readonly byAudience: Tally;
  /** The spikes beyond the first of each packet. */
  private readonly repeatsByRoute: Uint32Array;
  private readonly repeatsByAudience: Uint32Array;
  private readonly chips: number;
  private dma = new Uint32Array(0);
  private dmaAt = 0;

  constructor(context: ThreadContext, fabric: Fabric, counters: Counters) {
    this.context = context;
    this.ledger = new Ledger(context, counters, fabric.leads);
    this.traffic = context.thread === 0 ? new Traffic(context, fabric) : undefined;
    this.packets = context.packetsOf?.length ? new PacketLog(context, fabric) : undefined;
    this.chips = usedChips(context.mapping);
    this.senderOf = Int32Array.from(fabric.routes, ({ sender, hops }) =>
      hops.length > 0 ? context.localCoreOf[sender] : -1,
    );

    const known = new Map<string, number>();
    const audiencesOf = (delays: boolean): Int32Array =>
      Int32Array.from(fabric.routes, (route) => {
        const belongs = (core: number): boolean =>
          context.localCoreOf[core] >= 0 &&
          CORE_KINDS[context.mapping.cores[core].kind].repeatsSpikes === delays;
        const cores = route.cores.filter(belongs).sort((a, b) => a - b);
        if (cores.length === 0) return -1;
        const name = `${route.population} ${route.stage > 0} ${cores}`;
        if (!known.has(name)) known.set(name, this.audiences.push(this.audience(route, cores)) - 1);
        return known.get(name) as number;
      });
    this.audienceOf = audiencesOf(false);
    this.delayAudienceOf = audiencesOf(true);
    this.byRoute = new Tally(fabric.routes.length);
    this.byAudience = new Tally(this.audiences.length);
    this.repeatsByRoute = new Uint32Array(fabric.routes.length);
    this.repeatsByAudience = new Uint32Array(this.audiences.length);
  }

  private audience(route: Route, cores: number[]): Audience {
    const { mapping, localCoreOf } = this.context;
    return this.ledger.audience(
      cores.map((core) => ({ localCore: localCoreOf[core], ...blindFetches(mapping, route, core) })),
      mapping.cores[route.sender],
    );
  }

  /** Makes room for the SDRAM words of the next `ticks` ticks, by tick and then chip, and returns it. */
  open(ticks: number): Uint32Array {
    this.dma = new Uint32Array(ticks * this.chips);
    this.dmaAt = 0;
    return this.dma;
  }

  send(route: number, packets: number, spikes: number): void {
    this.byRoute.add(route, packets);
    this.repeatsByRoute[route] += spikes - packets;
  }

  /** Hands the tick's packets to the cores, links and routers. */
  spread(offset: number, elapsed: number): void {
    const { byRoute, byAudience, repeatsByRoute, repeatsByAudience } = this;
    this.ledger.startTick();
    for (let i = 0; i < byRoute.length; i++) {
      const route = byRoute.seen[i];
      const packets = byRoute.counts[route];
      this.packets?.send(route, packets);
      if (this.senderOf[route] >= 0) this.ledger.send(this.senderOf[route], packets);
      if (this.audienceOf[route] >= 0) {
        byAudience.add(this.audienceOf[route], packets);
        repeatsByAudience[this.audienceOf[route]] += repeatsByRoute[route];
      }
      repeatsByRoute[route] = 0;
      if (this.delayAudienceOf[route] >= 0) byAudience.add(this.delayAudienceOf[route], packets);
    }
    this.traffic?.add(elapsed, byRoute.seen, byRoute.length, byRoute.counts);
    this.packets?.endTick();
    byRoute.clear();

    for (let i = 0; i < byAudience.length; i++) {
      const audience = byAudience.seen[i];
      this.ledger.receive(
        offset,
        this.audiences[audience],
        byAudience.counts[audience],
        repeatsByAudience[audience],
      );
      repeatsByAudience[audience] = 0;
    }
    byAudience.clear();
  }

  /** After `spread`. See `Ledger.settle`. */
  settle(offset: number, elapsed: number, left?: Float64Array): void {
    this.ledger.settle(offset, elapsed, this.dma, this.dmaAt, left);
    this.dmaAt += this.chips;
  }

  reset(): void {
    this.ledger.reset();
    this.traffic?.reset();
    this.packets?.reset();
  }
}
