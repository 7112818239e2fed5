import { type Device, Line } from "./device.ts";
import { Fifo } from "./fifo.ts";
import {
  CONTROL_BYTE,
  Event,
  type EventSink,
  FROM_CORE,
  HAS_PAYLOAD,
  kindOf,
  packetsInFlight,
} from "./packet.ts";
import { NEVER, type Timing } from "./timing.ts";

const TRANSMIT_CONTROL = 0x00;
const TRANSMIT_DATA = 0x04;
const TRANSMIT_KEY = 0x08;
const RECEIVE_STATUS = 0x0c;
const RECEIVE_DATA = 0x10;
const RECEIVE_KEY = 0x14;
const SOURCE_ADDRESS = 0x18;

const EMPTY = 1 << 31;
const FULL = 1 << 30;
const OVERRUN = 1 << 29;
const NOT_FULL = 1 << 28;
const RECEIVED = (1 << 31) | (1 << 28);

/** A core's communications controller. */
export class Comms implements Device {
  /** Its interrupt outputs, and when they may next change by themselves. */
  lines = Line.transmitEmpty | Line.transmitNotFull;
  due = NEVER;
  sent = 0;
  received = 0;
  private readonly fabric: EventSink;
  private readonly chip: number;
  private readonly core: number;
  private readonly capacity: number;
  private readonly packetCycles: number;
  /** Time, header, key and payload of packets that have come, or will in this window. */
  private readonly arrivals = new Fifo();
  /** The times at which the router is known to have taken a packet. */
  private readonly departures = new Fifo();
  private unsent = 0;
  private hasOverrun = false;
  private control = 0;
  private payload = 0;
  /** Writing the data gives the next packet a payload, whatever the control byte says. SARK and sPyNNaker rely on that. */
  private payloadBit = 0;
  private source = FROM_CORE << 24;
  /** The receive registers keep the last packet after it has been read. */
  private isHolding = false;
  private header = 0;
  private key = 0;
  private data = 0;
  private emptyUntil = 0;

  constructor(fabric: EventSink, chip: number, core: number, timing: Timing) {
    this.fabric = fabric;
    this.chip = chip;
    this.core = core;
    this.capacity = packetsInFlight(timing);
    this.packetCycles = timing.corePacket;
  }

  reset(now: number): void {
    for (; this.arrivals.length > 0; this.arrivals.shift())
      this.fabric.add(Event.taken, this.chip, this.core, now);
    this.isHolding = this.hasOverrun = false;
    this.control = this.payloadBit = this.sent = this.received = 0;
    this.source = FROM_CORE << 24;
    this.advance(now);
  }

  arrive(time: number, header: number, key: number, payload: number): void {
    this.arrivals.push(time, header, key, payload);
    if (!this.isHolding) this.due = Math.min(this.due, time);
  }

  depart(time: number): void {
    this.departures.push(time);
    if (!this.isEmpty) this.due = Math.min(this.due, time);
  }

  /** Most of the capacity only bridges the window, and stands for no real buffer. */
  private get isEmpty(): boolean {
    return 2 * this.unsent <= this.capacity;
  }

  advance(now: number): void {
    const { arrivals, departures } = this;
    for (; departures.length > 0 && departures.peek(0) <= now; departures.shift()) this.unsent--;
    let due = this.isEmpty || departures.length === 0 ? NEVER : departures.peek(0);
    if (!this.isHolding && arrivals.length > 0) {
      const time = Math.max(arrivals.peek(0), this.emptyUntil);
      if (time > now) due = Math.min(due, time);
      else {
        this.isHolding = true;
        this.header = arrivals.peek(1) | 0;
        this.key = arrivals.peek(2) | 0;
        if (this.header & HAS_PAYLOAD) this.data = arrivals.peek(3) | 0;
      }
    }
    this.due = due;
    this.lines =
      (this.isHolding ? Line.received | (Line.multicast << kindOf(this.header)) : 0) |
      (this.unsent < this.capacity ? Line.transmitNotFull : Line.transmitFull) |
      (this.isEmpty ? Line.transmitEmpty : 0) |
      (this.hasOverrun ? Line.transmitOverrun : 0);
  }

  read(offset: number, now: number): number {
    switch (offset) {
      case RECEIVE_STATUS:
        return this.isHolding ? this.header | RECEIVED | (1 << kindOf(this.header)) : this.header;
      case RECEIVE_DATA:
        return this.data;
      case RECEIVE_KEY: {
        const { key } = this;
        if (this.isHolding) this.take(now);
        return key;
      }
      case TRANSMIT_CONTROL: {
        const room = (this.unsent < this.capacity ? NOT_FULL : FULL) | (this.isEmpty ? EMPTY : 0);
        return this.control | room | (this.hasOverrun ? OVERRUN : 0);
      }
      case TRANSMIT_DATA:
        return this.payload;
      default:
        return offset === SOURCE_ADDRESS ? this.source : 0;
    }
  }

  private take(now: number): void {
    this.isHolding = false;
    this.arrivals.shift();
    this.received++;
    this.emptyUntil = now + this.packetCycles;
    this.fabric.add(Event.taken, this.chip, this.core, now);
    this.advance(now);
  }

  write(offset: number, value: number, now: number): void {
    if (offset === TRANSMIT_DATA) {
      this.payload = value;
      this.payloadBit = HAS_PAYLOAD;
    } else if (offset === SOURCE_ADDRESS) this.source = value & 0x700ffff;
    else if (offset === TRANSMIT_CONTROL) {
      this.control = value & CONTROL_BYTE;
      if (!this.hasOverrun || value & OVERRUN) return;
      this.hasOverrun = false;
      this.advance(now);
    } else if (offset === TRANSMIT_KEY) {
      if (this.unsent >= this.capacity) this.hasOverrun = true;
      else {
        this.unsent++;
        this.sent++;
        // A reinjector sets the source field to the link by which the packet first came.
        const header = this.control | this.payloadBit | (this.source & (7 << 24));
        this.fabric.add(Event.packet, this.chip, this.core, now, header, value, this.payload);
      }
      this.payloadBit = 0;
      this.advance(now);
    }
  }
}
