import { blindFetches } from "../accounting/accounts.ts";
import { Congestion } from "../chip/congestion.ts";
import type { Packet } from "../chip/fabric.ts";
import { sdramWordsPerTick } from "../chip/sdram.ts";
import type { TickSpikes } from "../context.ts";
import { tickCycles } from "../context.ts";
import type { Row } from "../synapses/rows.ts";
import type { CoreRecord } from "../types.ts";
import { BoardCore } from "./board-core.ts";
import type { Hardware, Timer } from "./scheduler.ts";

/**
 * The plain path: one tick at a time, packet by packet, through real delay cores and input buffers.
 * Every core affects every other within a tick, so it runs on one thread, where slots are the mapping's indices.
 */
export class BoardTimer implements Timer {
  private readonly hardware: Hardware;
  private readonly cores: BoardCore[];
  private readonly congested: Congestion;
  private readonly left: Float64Array;
  private readonly chipWords: Float64Array;
  private readonly blind = new Map<number, ReturnType<typeof blindFetches>>();
  /** By slot: the rows of the packet now arriving. */
  private readonly rowsAt: (Row[] | undefined)[];

  constructor(hardware: Hardware) {
    const { setup, fabric } = hardware;
    this.hardware = hardware;
    const bySlot = new Map(hardware.cores.map((core) => [core.slot, core]));
    this.cores = setup.cores.map((_, slot) => new BoardCore(hardware, slot, bySlot.get(slot)));
    this.congested = new Congestion(setup, fabric, (packet, cores) => this.arrive(packet, cores));
    this.left = new Float64Array(this.cores.length);
    this.chipWords = new Float64Array(setup.mapping.machine.chips.length);
    this.rowsAt = this.cores.map(() => undefined);
  }

  update(tick: number): void {
    this.congested.startTick();
    const send = (key: number, count: number, due: number): void => this.send(key, count, due);
    for (const core of this.cores) core.timerFires(tick, send);
  }

  receive(tick: number, offset: number, elapsed: number, { spikes, start, end }: TickSpikes): void {
    for (let at = start; at < end; at += 2) this.send(spikes[at], spikes[at + 1], tick);

    const { setup, accounts } = this.hardware;
    const placed = setup.mapping.cores;
    const capacity = sdramWordsPerTick(setup);
    const period = tickCycles(setup);
    this.chipWords.fill(0);
    for (const [slot, { input }] of this.cores.entries()) this.chipWords[placed[slot].chip] += input.dmaWords;
    for (const [slot, core] of this.cores.entries()) {
      // A chip's cores share an overloaded SDRAM in proportion to what they ask of it.
      const wanted = this.chipWords[placed[slot].chip];
      const limited = wanted > capacity && core.input.dmaWords > 0;
      const allowance = limited ? (core.input.dmaWords * capacity) / wanted : Number.POSITIVE_INFINITY;
      this.left[slot] = core.work(tick, allowance) / period;
    }
    accounts.settle(offset, elapsed, this.left);
  }

  private send(key: number, spikes: number, tick: number): void {
    const { fabric, accounts } = this.hardware;
    const route = fabric.routeOf[key];
    if (route < 0) return;
    const { sender, countsInPayload } = fabric.routes[route];
    const packets = countsInPayload ? 1 : spikes;
    accounts.send(route, packets);
    this.cores[sender].sent += packets;
    const packet = { key, route, count: spikes / packets, tick };
    for (let sent = 0; sent < packets; sent++) this.congested.send(packet);
  }

  private arrive(packet: Packet, cores: number[]): void {
    const { fabric, synapses, counters, setup } = this.hardware;
    const { rowsAt } = this;
    const all = synapses.rowsOf(packet.key, fabric.routes[packet.route].population);
    for (const row of all) {
      rowsAt[row.slot] ??= [];
      rowsAt[row.slot]?.push(row);
    }
    for (const slot of cores) {
      const rows = rowsAt[slot] ?? [];
      // Rows already repeat their words for each copy of a packet, so further copies bring none.
      rowsAt[slot] = undefined;
      let { rows: fetches, dmaWords } = this.blindFetches(packet.route, slot);
      for (let spike = 0; spike < packet.count; spike++) {
        for (const row of rows) {
          fetches += row.fetches;
          dmaWords += row.dmaWords;
          counters.addRow(0, slot, row.fetches, row.length, row.dmaWords);
          if (row.plastic) counters.addPlastic(0, slot, setup.mapping.machine.costs, row.length, 0);
        }
      }
      this.cores[slot].input.add({ packet, rows, fetches, dmaWords });
    }
    for (const row of all) rowsAt[row.slot] = undefined;
  }

  private blindFetches(route: number, slot: number): ReturnType<typeof blindFetches> {
    const { setup, fabric } = this.hardware;
    const name = route * this.cores.length + slot;
    const cost = this.blind.get(name) ?? blindFetches(setup.mapping, fabric.routes[route], slot);
    this.blind.set(name, cost);
    return cost;
  }

  reset(): void {
    this.congested.reset();
    for (const core of this.cores) core.reset();
  }

  amend(slot: number, record: CoreRecord): void {
    this.cores[slot].amend(record);
  }

  congestion(): ReturnType<Timer["congestion"]> {
    return this.congested.report();
  }
}
