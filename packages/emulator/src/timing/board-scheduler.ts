import { isDynamic } from "@vspin/network";
import { blindFetches } from "../accounting/accounts.ts";
import { Congestion } from "../chip/congestion.ts";
import type { Packet } from "../chip/fabric.ts";
import { sdramWordsPerTick } from "../chip/sdram.ts";
import type { TickSpikes } from "../context.ts";
import { tickCycles } from "../context.ts";
import { inSendingOrder } from "../synapses/dynamic/sending-order.ts";
import type { Row } from "../synapses/rows.ts";
import type { CoreRecord } from "../types.ts";
import { BoardCore } from "./board-core.ts";
import type { Scheduler, ThreadParts } from "./scheduler.ts";

/**
 * The plain path: one tick at a time, packet by packet, through real delay cores and input buffers.
 * Every core affects every other within a tick, so it runs on one thread, where local cores are the mapping's indices.
 */
export class BoardScheduler implements Scheduler {
  private readonly parts: ThreadParts;
  private readonly cores: BoardCore[];
  private readonly congested: Congestion;
  private readonly left: Float64Array;
  private readonly chipWords: Float64Array;
  private readonly blind = new Map<number, ReturnType<typeof blindFetches>>();
  /** By local core: the rows of the packet now arriving. */
  private readonly rowsAt: (Row[] | undefined)[];
  private readonly orderMatters: boolean;

  constructor(parts: ThreadParts) {
    const { context, fabric } = parts;
    this.parts = parts;
    this.orderMatters = context.mapping.network.projections.some(isDynamic);
    this.cores = parts.cores.map((app) => new BoardCore(parts, app));
    this.congested = new Congestion(context, fabric, (packet, cores) => this.arrive(packet, cores));
    this.left = new Float64Array(this.cores.length);
    this.chipWords = new Float64Array(context.mapping.machine.chips.length);
    this.rowsAt = this.cores.map(() => undefined);
  }

  update(tick: number): void {
    this.congested.startTick();
    for (const core of this.cores) {
      core.timerFires(tick);
      if (core.app.takeSent)
        for (const sent of core.app.takeSent()) this.send(sent.key, sent.count, sent.tick);
    }
  }

  receive(tick: number, offset: number, elapsed: number, fired: TickSpikes): void {
    const { context, accounts, fabric } = this.parts;
    const { spikes, start, end } = fired;
    if (this.orderMatters)
      inSendingOrder(context.mapping.network, fabric, fired, (key, count) => this.send(key, count, tick));
    else for (let at = start; at < end; at += 2) this.send(spikes[at], spikes[at + 1], tick);

    const placed = context.mapping.cores;
    const capacity = sdramWordsPerTick(context);
    const period = tickCycles(context);
    accounts.spread(offset, elapsed);
    this.chipWords.fill(0);
    for (const [localCore, { input }] of this.cores.entries())
      this.chipWords[placed[localCore].chip] += input.dmaWords;
    for (const [localCore, core] of this.cores.entries()) {
      // A chip's cores share an overloaded SDRAM in proportion to what they ask of it.
      const wanted = this.chipWords[placed[localCore].chip];
      const limited = wanted > capacity && core.input.dmaWords > 0;
      const allowance = limited ? (core.input.dmaWords * capacity) / wanted : Number.POSITIVE_INFINITY;
      this.left[localCore] = core.work(tick, allowance) / period;
    }
    accounts.settle(offset, elapsed, this.left);
  }

  private send(key: number, spikes: number, tick: number): void {
    const { fabric, accounts } = this.parts;
    const route = fabric.routeOf[key];
    if (route < 0) return;
    const { sender, countsInPayload, hops, owners } = fabric.routes[route];
    if (hops.length === 0) {
      this.cores[owners[0]].takeWritten(this.parts.synapses.rowsOf(key), spikes, tick);
      return;
    }
    const packets = countsInPayload ? 1 : spikes;
    accounts.send(route, packets, spikes);
    this.cores[sender].sent += packets;
    const packet = { key, route, count: spikes / packets, tick };
    for (let sent = 0; sent < packets; sent++) this.congested.send(packet);
  }

  private arrive(packet: Packet, cores: number[]): void {
    const { synapses, counters, context } = this.parts;
    const { rowsAt } = this;
    const all = synapses.rowsOf(packet.key);
    for (const row of all) {
      rowsAt[row.localCore] ??= [];
      rowsAt[row.localCore]?.push(row);
    }
    for (const localCore of cores) {
      const rows = rowsAt[localCore] ?? [];
      // Rows already repeat their words for each copy of a packet, so further copies bring none.
      rowsAt[localCore] = undefined;
      let { rows: fetches, dmaWords } = this.blindFetches(packet.route, localCore);
      for (let spike = 0; spike < packet.count; spike++) {
        for (const row of rows) {
          fetches += row.fetches;
          dmaWords += row.dmaWords;
          counters.addRow(0, localCore, row.fetches, row.length, row.dmaWords);
          if (row.plastic) counters.addPlastic(0, localCore, context.prices[localCore], row.length, 0);
        }
      }
      this.cores[localCore].input.add({ packet, rows, fetches, dmaWords });
    }
    for (const row of all) rowsAt[row.localCore] = undefined;
  }

  private blindFetches(route: number, localCore: number): ReturnType<typeof blindFetches> {
    const { context, fabric } = this.parts;
    const name = route * this.cores.length + localCore;
    const cost = this.blind.get(name) ?? blindFetches(context.mapping, fabric.routes[route], localCore);
    this.blind.set(name, cost);
    return cost;
  }

  reset(): void {
    this.congested.reset();
    for (const core of this.cores) core.reset();
  }

  amend(localCore: number, record: CoreRecord): void {
    this.cores[localCore].amend(record);
  }

  congestion(): ReturnType<Scheduler["congestion"]> {
    return this.congested.report();
  }
}
