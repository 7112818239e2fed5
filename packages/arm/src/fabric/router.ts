import { LINKS_PER_CHIP, oppositeLink } from "@vspin/machine";
import { CORES_PER_CHIP } from "../chip/device.ts";
import { Fifo } from "../chip/fifo.ts";
import { Event, type EventSink, HAS_PAYLOAD, packetsInFlight, withSource } from "../chip/packet.ts";
import { CONTROL, FIRST_CORE_BIT, ROUTE_BITS } from "../chip/router-memory.ts";
import { NEVER, type Timing } from "../chip/timing.ts";
import type { Agenda } from "./agenda.ts";
import { CorePort } from "./core-port.ts";
import { count } from "./diagnostics.ts";
import { Lookup } from "./lookup.ts";

export interface Link {
  to: Router;
  /** Cycles for a packet without a payload, and with one. */
  cycles: number;
  payloadCycles: number;
  /** When the last packet reaches the far end. */
  busyUntil: number;
}

const lowestBit = (mask: number) => 31 - Math.clz32(mask & -mask);

/** A wait field of the control register, in router clocks: four bits of exponent over four of mantissa. */
function waitClocks(field: number): number {
  if (field === 0xff) return NEVER;
  const exponent = field >> 4;
  return ((field & 15) + 16 - (exponent <= 4 ? 16 >> exponent : 0)) << exponent;
}

/**
 * A router's data path. It handles one packet at a time, the one that has waited longest. A packet whose output is full
 * blocks all others, until the output has room or the wait runs out and the packet is dumped.
 */
export class Router {
  readonly index: number;
  /** None where a link is dead or unwired. */
  readonly links: (Link | undefined)[] = new Array(LINKS_PER_CHIP).fill(undefined);
  readonly linkPackets: number[] = new Array(LINKS_PER_CHIP).fill(0);
  packets = 0;
  dropped = 0;
  /** The outputs that the packet in hand has yet to reach. */
  waitingFor = 0;
  /** The links' and then the cores', with time, header, key and payload; and a bit for each that is not empty. */
  private readonly inputs = Array.from({ length: LINKS_PER_CHIP + CORES_PER_CHIP }, () => new Fifo());
  private filled = 0;
  /** When each core's input can next bring a packet. */
  private readonly inputFreeAt = new Float64Array(LINKS_PER_CHIP + CORES_PER_CHIP);
  private readonly ports = Array.from({ length: CORES_PER_CHIP }, () => new CorePort());
  private readonly memory: Int32Array;
  private readonly lookup: Lookup;
  private readonly agenda: Agenda;
  private readonly chips: EventSink;
  private readonly timing: Timing;
  private readonly portCapacity: number;
  private freeAt = 0;
  private takenAt = 0;
  private header = 0;
  private key = 0;
  private payload = 0;
  private route = 0;

  constructor(index: number, memory: Int32Array, agenda: Agenda, chips: EventSink, timing: Timing) {
    this.index = index;
    this.memory = memory;
    this.lookup = new Lookup(memory);
    this.agenda = agenda;
    this.chips = chips;
    this.timing = timing;
    this.portCapacity = packetsInFlight(timing);
  }

  /** A packet that will be at an input at a time. */
  offer(input: number, time: number, header: number, key: number, payload: number): void {
    this.inputs[input].push(time, header, key, payload);
    this.filled |= 1 << input;
    if (this.waitingFor === 0) this.agenda.add(this.index, Math.max(time, this.freeAt));
  }

  coreRead(core: number, time: number): void {
    this.ports[core].reads.push(time);
    if (this.waitingFor & (1 << (FIRST_CORE_BIT + core))) this.agenda.add(this.index, time);
  }

  /** Does what can be done at a time, and puts itself down for the next. */
  serve(now: number): void {
    if (this.waitingFor !== 0 || this.takeNext(now)) {
      const retryAt = this.deliver(now);
      if (this.waitingFor !== 0) {
        this.agenda.add(this.index, retryAt);
        return;
      }
      this.freeAt = now + this.timing.routerClock;
    }
    const input = this.longestWaiting();
    if (input >= 0) this.agenda.add(this.index, Math.max(this.freeAt, this.readyAt(input)));
  }

  private readyAt(input: number): number {
    return Math.max(this.inputs[input].peek(0), this.inputFreeAt[input]);
  }

  private longestWaiting(): number {
    let first = -1;
    let soonest = NEVER;
    for (let rest = this.filled; rest !== 0; rest &= rest - 1) {
      const input = lowestBit(rest);
      const time = this.readyAt(input);
      if (time >= soonest) continue;
      soonest = time;
      first = input;
    }
    return first;
  }

  private takeNext(now: number): boolean {
    const input = this.longestWaiting();
    if (input < 0 || now < Math.max(this.freeAt, this.readyAt(input))) return false;
    const queue = this.inputs[input];
    this.header = queue.peek(1) | 0;
    this.key = queue.peek(2) | 0;
    this.payload = queue.peek(3) | 0;
    queue.shift();
    if (queue.length === 0) this.filled &= ~(1 << input);
    const { corePacket, corePayload, window } = this.timing;
    if (input >= LINKS_PER_CHIP) {
      this.inputFreeAt[input] = now + corePacket + (this.header & HAS_PAYLOAD ? corePayload : 0);
      this.chips.add(Event.taken, this.index, input - LINKS_PER_CHIP, Math.ceil(now) + window);
    } else {
      const sender = (this.links[input] as Link).to;
      if (sender.waitingFor & (1 << oppositeLink(input))) this.agenda.add(sender.index, now);
    }
    this.route = this.lookup.route(this.header, this.key);
    // The monitor takes whatever is sent to it, and has no use for it.
    this.waitingFor = this.route & ROUTE_BITS & ~this.lookup.monitorBit;
    this.takenAt = now;
    this.packets++;
    return true;
  }

  /** Sends the packet in hand to each output that has room. If any is left, gives when to look again. */
  private deliver(now: number): number {
    let retryAt = NEVER;
    let blockedSince = NEVER;
    for (let rest = this.waitingFor; rest !== 0; rest &= rest - 1) {
      const output = lowestBit(rest);
      const port = output < LINKS_PER_CHIP ? undefined : this.ports[output - LINKS_PER_CHIP];
      if (port ? this.toCore(output - LINKS_PER_CHIP, now) : this.toLink(output, now))
        this.waitingFor &= ~(1 << output);
      else {
        // A core is not to blame for packets that only the window keeps from it.
        blockedSince = Math.min(
          blockedSince,
          Math.max(this.takenAt, port?.fullSince(this.timing.coreBuffer) ?? 0),
        );
        retryAt = Math.min(retryAt, port?.nextRead ?? NEVER);
      }
    }
    const left = this.waitingFor;
    if (left !== 0) {
      const deadline = blockedSince + this.patience;
      if (now < deadline) return Math.min(retryAt, deadline);
      this.chips.add(
        Event.dump,
        this.index,
        left,
        Math.ceil(now) + this.timing.window,
        this.header,
        this.key,
        this.payload,
      );
      this.dropped++;
      this.waitingFor = 0;
    }
    count(this.memory, this.header, this.route & ~left, this.lookup.monitorBit, left !== 0);
    return NEVER;
  }

  /** Both waits together, since emergency routes are not tried. */
  private get patience(): number {
    const control = this.memory[CONTROL];
    return (waitClocks((control >> 16) & 0xff) + waitClocks(control >>> 24)) * this.timing.routerClock;
  }

  private toLink(output: number, now: number): boolean {
    const link = this.links[output];
    const input = oppositeLink(output);
    if (!link || link.to.inputs[input].length >= this.timing.linkBuffer) return false;
    const cycles = this.header & HAS_PAYLOAD ? link.payloadCycles : link.cycles;
    link.busyUntil = Math.max(now + this.timing.routerLatency, link.busyUntil) + cycles;
    link.to.offer(input, link.busyUntil, withSource(this.header, input), this.key, this.payload);
    this.linkPackets[output]++;
    return true;
  }

  private toCore(core: number, now: number): boolean {
    const port = this.ports[core];
    const { coreBuffer, routerLatency, window } = this.timing;
    port.advance(now);
    const fullSince = port.fullSince(coreBuffer);
    if (port.unread.length >= this.portCapacity || (fullSince < now && fullSince + this.patience <= now))
      return false;
    const time = Math.ceil(now) + routerLatency + window;
    port.unread.push(time);
    this.chips.add(Event.packet, this.index, core, time, this.header, this.key, this.payload);
    return true;
  }
}
