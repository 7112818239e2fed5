import type { Prices } from "@vspin/mapper";
import type { Packet } from "../chip/fabric.ts";
import type { Row } from "../synapses/rows.ts";

/** A packet at a core, with the work that it will take there. */
export interface Arrival {
  packet: Packet;
  rows: Row[];
  fetches: number;
  dmaWords: number;
}

/** Steps through a list so that neighbours end up far apart: the golden ratio's fractional part. */
const SPREAD = 0.6180339887498949;

/** One core's packets: those that wait from earlier ticks, and this tick's, which come evenly spread over it. */
export class InputBuffer {
  lost = 0;
  late = 0;
  mostFilled = 0;
  /** SDRAM words that the packets now here will need. */
  dmaWords = 0;
  private readonly capacity: number;
  private readonly costs: Prices;
  private readonly period: number;
  private waiting: Arrival[] = [];
  private arrived: Arrival[] = [];
  /** Cycles by which the last packet ran on into the next tick. */
  private overhang = 0;

  /** `size` is rounded up to a power of two, of which one entry cannot be used. */
  constructor(size: number, costs: Prices, period: number) {
    this.capacity = 2 ** Math.ceil(Math.log2(size)) - 1;
    this.costs = costs;
    this.period = period;
  }

  add(arrival: Arrival): void {
    this.arrived.push(arrival);
    this.dmaWords += arrival.dmaWords;
  }

  timerFires(dropLate: boolean): void {
    this.late += this.waiting.length;
    if (dropLate) this.keep([]);
  }

  /**
   * Works through packets until the tick, or the core's allowance of SDRAM words, is used up; what then overfills
   * the buffer is lost. `surcharge` is what the tick's packets cost together, beyond their prices, and `process`
   * returns any cycles that could not be known beforehand. Returns the free cycles.
   */
  drain(allowance: number, surcharge: number, process: (arrival: Arrival) => number): number {
    const queue = this.queue();
    let cycles =
      this.overhang + surcharge + (queue.some(({ fetches }) => fetches > 0) ? this.costs.pipeline : 0);
    let dmaWords = 0;
    let done = 0;
    for (; done < queue.length && cycles < this.period && dmaWords < allowance; done++) {
      cycles += this.cyclesOf(queue[done]) + process(queue[done]);
      dmaWords += queue[done].dmaWords;
    }
    this.lost += Math.max(0, queue.length - done - this.capacity);
    this.keep(queue.slice(done, done + this.capacity));
    this.mostFilled = Math.max(this.mostFilled, this.waiting.length, Math.min(1, queue.length));
    this.overhang = Math.max(0, cycles - this.period);
    return Math.max(0, this.period - cycles);
  }

  /** Senders fire side by side, so a core that cannot take everything must not favour the first population. */
  private queue(): Arrival[] {
    const { waiting, arrived } = this;
    const all = waiting.concat(arrived);
    if (all.reduce((sum, arrival) => sum + this.cyclesOf(arrival), 0) <= this.period) return all;
    const order = arrived.map((_, index) => index).sort((a, b) => ((a * SPREAD) % 1) - ((b * SPREAD) % 1));
    return waiting.concat(order.map((index) => arrived[index]));
  }

  private cyclesOf({ packet, rows, fetches }: Arrival): number {
    const { costs } = this;
    let cycles = costs.packet + fetches * costs.row;
    for (const { plastic, length } of rows) {
      cycles +=
        packet.count *
        (plastic ? costs.plasticRow - costs.row + length * costs.plasticWord : length * costs.word);
    }
    return cycles;
  }

  private keep(arrivals: Arrival[]): void {
    this.waiting = arrivals;
    this.arrived = [];
    this.dmaWords = arrivals.reduce((sum, { dmaWords }) => sum + dmaWords, 0);
  }

  get cyclesLeft(): number {
    return this.waiting.reduce((sum, arrival) => sum + this.cyclesOf(arrival), this.overhang);
  }

  reset(): void {
    this.keep([]);
    this.overhang = 0;
  }
}
