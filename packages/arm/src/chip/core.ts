import type { Width } from "../cpu/isa/datapath.ts";
import type { Processor } from "../cpu/processor.ts";
import { BUS_ERROR, type Bus } from "../cpu/types.ts";
import { Comms } from "./comms.ts";
import { type Device, Line, onAllLanes, partOf } from "./device.ts";
import { Dma } from "./dma.ts";
import { dmaCopier } from "./dma-copier.ts";
import { IdleLoop, type Turn } from "./idle-loop.ts";
import type { EventSink } from "./packet.ts";
import { type RouterRegisters, STATUS } from "./router-registers.ts";
import { SDRAM_BYTES, type Sdram } from "./sdram.ts";
import type { SdramPort } from "./sdram-port.ts";
import { blockOf, isSdram, ROUTER, type SystemBus, UNBUFFERED } from "./system-bus.ts";
import type { SystemController } from "./system-controller.ts";
import { TickAccount } from "./ticks.ts";
import { CLEAR, COUNT, Timer } from "./timer.ts";
import { NEVER, type Timing } from "./timing.ts";
import { VECTOR, Vic } from "./vic.ts";
import { WriteBuffer } from "./write-buffer.ts";

/** What a core is joined to. */
export interface CoreWiring {
  chip: number;
  bus: SystemBus;
  port: SdramPort;
  router: RouterRegisters;
  controller: SystemController;
  fabric: EventSink;
  timing: Timing;
  skipsIdleLoops: boolean;
  addProcessor(bus: Bus): Processor;
}

/** The interrupt controller answers here too, within reach of the IRQ vector's load. */
const HIGH_VIC = 0xfffff000 | 0;
const SECOND_TIMER = 0x20;
/** Half a period of the 32 kHz clock. */
const SLOW_CLOCK_CYCLES = 3125;

/** A processor with its own devices: the datasheet's processor subsystem. This file wires them. */
export class Core implements Bus {
  readonly id: number;
  readonly processor: Processor;
  readonly comms: Comms;
  readonly dma: Dma;
  readonly ticks = new TickAccount((time) => this.busyCycles - Math.max(0, this.awakeUntil - time));
  /** Whether it has a program and a clock. */
  isOn = false;
  /** When it next has anything to do. */
  wakeTime = NEVER;
  private readonly wiring: CoreWiring;
  private readonly timing: Timing;
  private readonly sdram: Sdram;
  private readonly vic = new Vic();
  private readonly timer1 = new Timer(this.ticks);
  private readonly timer2 = new Timer();
  private readonly writes: WriteBuffer;
  private readonly idle: IdleLoop;
  /** While set, the core is not run, and its clock stands at the end of a turn. */
  private idleTurn: Turn | undefined;
  /** When a device next changes by itself; the end of a DMA transfer apart. */
  private due = NEVER;
  /** Before this, it does not yet see its interrupt from the system controller. */
  private systemLineAt = 0;
  private awakeSince = 0;
  private sleptAt = 0;
  private earlierBusyCycles = 0;

  constructor(id: number, wiring: CoreWiring) {
    this.id = id;
    this.wiring = wiring;
    this.timing = wiring.timing;
    this.sdram = wiring.bus.sdram;
    this.processor = wiring.addProcessor(this);
    this.comms = new Comms(wiring.fabric, wiring.chip, id, wiring.timing);
    this.dma = new Dma(id, wiring.port, dmaCopier(this.processor.memories, wiring.bus));
    this.writes = new WriteBuffer(wiring.timing.bufferedWrites);
    this.idle = new IdleLoop(this.processor.state);
  }

  private get awakeUntil(): number {
    return this.processor.isAsleep ? this.sleptAt : this.processor.now;
  }

  /** Since it was started. */
  get busyCycles(): number {
    return this.earlierBusyCycles + this.awakeUntil - this.awakeSince;
  }

  /** Resets the core and stops its clock. Its memories keep their contents. */
  stop(now: number): void {
    this.isOn = false;
    this.idleTurn = undefined;
    this.wakeTime = NEVER;
    for (const part of [this.vic, this.timer1, this.timer2, this.dma, this.idle, this.ticks]) part.reset();
    this.comms.reset(now);
    this.wiring.controller.release(this.id);
  }

  start(entry: number, now: number): void {
    this.processor.reset(entry);
    this.processor.now = this.awakeSince = this.wakeTime = this.systemLineAt = now;
    this.earlierBusyCycles = 0;
    this.writes.drainedAt = 0;
    this.isOn = true;
    this.look(now);
  }

  /**
   * Tells the core that something has changed for it, from `time` on. An idle loop is taken up again from its last turn
   * before `windowStart`, since other news may yet come for an earlier time.
   */
  disturb(time: number, windowStart: number): void {
    if (!this.isOn) return;
    this.catchUp(windowStart);
    if (this.idleTurn) this.wakeTime = this.due;
    this.idleTurn = undefined;
    this.idle.isDisturbed = true;
    if (time >= this.due) return;
    this.due = time;
    this.wakeTime = Math.min(this.wakeTime, time);
    this.processor.stopBy(time);
  }

  systemLineChanged(time: number, windowStart: number): void {
    if (!(this.vic.lines & Line.system)) this.systemLineAt = time;
    this.disturb(time, windowStart);
  }

  routerChanged(time: number, windowStart: number): void {
    this.disturb(this.vic.enabled & Line.routerDump ? time : NEVER, windowStart);
  }

  /** Counts the turns of an idle loop that would have ended by a time. */
  catchUp(time: number): void {
    const { idleTurn: turn, processor } = this;
    const count = turn ? Math.floor((time - this.sleptAt) / turn.period) : 0;
    if (!turn || count <= 0) return;
    const span = count * turn.period;
    processor.now += span;
    processor.instructions += count * turn.instructions;
    this.sleptAt += span;
    this.awakeSince += span;
    this.earlierBusyCycles += count * turn.cycles;
    this.timer1.zeroAt += span;
    this.due += span;
    this.ticks.repeat(turn.cycles, turn.period, count);
  }

  /**
   * Runs to the end of a window. It stops early at the end of a DMA transfer that comes after `horizon`, the time of
   * the chip's slowest other core.
   */
  advance(end: number, horizon: number): void {
    const { processor, dma } = this;
    if (processor.isHalted) this.run(end);
    while (!this.idleTurn && !processor.isHalted) {
      const { now } = processor;
      if (dma.due <= now) {
        if (dma.due >= end || dma.due > horizon) break;
        dma.finish();
        this.idle.isDisturbed = true;
        this.signal();
        continue;
      }
      if (now >= this.due) this.look(now);
      if (now >= end) break;
      if (!processor.isAsleep) this.run(end);
      else if (this.vic.requests !== 0) this.wake(now);
      else if (Math.min(this.due, dma.due) < end) processor.now = Math.min(this.due, dma.due);
      else break;
    }
    const isWaiting = processor.isAsleep && this.vic.requests === 0;
    this.wakeTime = this.idleTurn ? NEVER : Math.min(dma.due, isWaiting ? this.due : processor.now);
  }

  private run(end: number): void {
    const { processor, timer1 } = this;
    processor.run(Math.min(end, this.due, this.dma.due));
    if (!processor.isAsleep) return;
    const { now, instructions } = processor;
    this.sleptAt = now;
    this.look(now);
    if (!this.idle.isWorthLooking() || !this.wiring.skipsIdleLoops || processor.observer?.stopsAt) return;
    const { vic, due } = this;
    if (vic.requests !== 0 || due === NEVER || due !== timer1.zeroAt || this.isAnythingElseDue()) {
      this.idle.isDisturbed = true;
      return;
    }
    const devices = vic.inService + 2 ** 20 * Math.max(0, this.writes.drainedAt - now);
    const moment = { time: now, cycles: this.busyCycles, instructions, phase: due - now, devices };
    this.idleTurn = this.idle.slept(moment, timer1.period);
  }

  private isAnythingElseDue(): boolean {
    const { comms, dma, timer2, vic, wiring } = this;
    const soonest = Math.min(comms.due, dma.due, vic.enabled & Line.timer2 ? timer2.zeroAt : NEVER);
    // What changed outside during this turn, or is yet to, would be seen only in the next.
    const lastChange = Math.max(this.systemLineAt, wiring.router.changedAt);
    return soonest !== NEVER || (vic.enabled & Line.slowClock) !== 0 || lastChange > this.awakeSince;
  }

  private wake(now: number): void {
    this.earlierBusyCycles = this.busyCycles;
    this.awakeSince = now;
    this.processor.isAsleep = false;
    this.processor.wait(this.timing.wake);
  }

  /** Brings the devices up to a time. */
  private look(now: number): void {
    this.timer1.advance(now);
    this.timer2.advance(now);
    if (now >= this.comms.due) this.comms.advance(now);
    if (this.vic.enabled & Line.routerDump) this.wiring.router.advance(now);
    this.signal();
  }

  /** Carries the devices' outputs to the processor, and finds when they next change. */
  private signal(): void {
    const { vic, timer1, timer2, comms, processor } = this;
    const { router, controller } = this.wiring;
    let lines = comms.lines | this.dma.lines;
    let due = comms.due;
    if (timer1.isInterrupting) lines |= Line.timer1;
    if (timer2.isInterrupting) lines |= Line.timer2;
    // A timer that has expired changes nothing more, but a busy core's ticks must still be counted.
    if (timer1.zeroAt < due && !(timer1.hasExpired && processor.isAsleep)) due = timer1.zeroAt;
    if (timer2.zeroAt < due && !timer2.hasExpired && vic.enabled & Line.timer2) due = timer2.zeroAt;
    if (router.isInterrupting) lines |= Line.routerDump;
    if (vic.enabled & Line.routerDump) due = Math.min(due, router.due);
    if (controller.interrupts & (1 << this.id)) {
      if (processor.now >= this.systemLineAt) lines |= Line.system;
      else due = Math.min(due, this.systemLineAt);
    }
    if (vic.enabled & Line.slowClock) {
      const edges = Math.floor(processor.now / SLOW_CLOCK_CYCLES);
      if (edges % 2 === 1) lines |= Line.slowClock;
      due = Math.min(due, (edges + 1) * SLOW_CLOCK_CYCLES);
    }
    vic.lines = lines;
    this.due = due;
    processor.request(vic.requests);
    processor.stopBy(Math.min(due, this.dma.due));
  }

  /** Each of the core's devices has an address whose writes are buffered, and one whose writes are not. */
  private deviceAt(address: number): Device | undefined {
    switch (address >>> 24) {
      case 0x10:
      case 0x20:
        return this.comms;
      case 0x11:
      case 0x21:
        return address & SECOND_TIMER ? this.timer2 : this.timer1;
      case 0x1f:
      case 0x2f:
        return this.vic;
      case 0x30:
      case 0x40:
        return this.dma;
      default:
        return (address & HIGH_VIC) === HIGH_VIC ? this.vic : undefined;
    }
  }

  private offsetIn(device: Device, address: number): number {
    return address & (device === this.timer1 || device === this.timer2 ? SECOND_TIMER - 4 : 0xffc);
  }

  read(address: number, width: Width): number {
    const { processor } = this;
    if (isSdram(address)) {
      processor.wait(this.writes.direct(processor.now, this.timing.sdramRead));
      this.idle.isDisturbed = true;
      return this.sdram.read(address & (SDRAM_BYTES - 1), width);
    }
    const device = this.deviceAt(address);
    if (!device) return this.readShared(address, width);
    processor.wait(this.writes.direct(processor.now, this.timing.localBus));
    const { now } = processor;
    const offset = this.offsetIn(device, address);
    if (now >= this.due || (device === this.vic && offset !== VECTOR)) this.look(now);
    const value = device.read(offset, now);
    if (offset === COUNT && (device === this.timer1 || device === this.timer2)) this.ticks.countRead(now);
    if (device !== this.vic || offset !== VECTOR) this.idle.isDisturbed = true;
    if (device !== this.dma) this.signal();
    return partOf(value, address, width);
  }

  write(address: number, width: Width, value: number): boolean {
    const { processor } = this;
    const device = this.deviceAt(address);
    if (!device) return this.writeShared(address, width, value);
    const offset = this.offsetIn(device, address);
    if (device === this.dma && this.dma.refuses(offset)) return false;
    const { localBus } = this.timing;
    const { writes } = this;
    processor.wait(
      address & UNBUFFERED
        ? writes.direct(processor.now, localBus)
        : writes.buffered(processor.now, localBus),
    );
    const { now } = processor;
    if (now >= this.due) this.look(now);
    device.write(offset, onAllLanes(value, width), now);
    const isRoutine = device === this.vic ? offset === VECTOR : device === this.timer1 && offset === CLEAR;
    if (!isRoutine) this.idle.isDisturbed = true;
    this.signal();
    return true;
  }

  private readShared(address: number, width: Width): number {
    const { processor, timing } = this;
    const { bus, controller } = this.wiring;
    bus.now = processor.now;
    controller.accessor = this.id;
    const value = bus.read(address, width);
    if (value === BUS_ERROR) return value;
    processor.wait(this.writes.direct(bus.now, timing.systemRead));
    // The router's status is the one thing outside whose every change is announced to the cores.
    if ((address & ~UNBUFFERED) !== ROUTER + STATUS) this.idle.isDisturbed = true;
    if (blockOf(address) === ROUTER >>> 24) this.signal();
    return value;
  }

  private writeShared(address: number, width: Width, value: number): boolean {
    const { processor, timing, writes } = this;
    const { bus } = this.wiring;
    const { now } = processor;
    bus.now = now;
    if (!bus.write(address, width, value)) return false;
    const direct = isSdram(address) ? timing.sdramRead : timing.systemRead;
    processor.wait(
      address & UNBUFFERED ? writes.direct(now, direct) : writes.buffered(now, timing.bridgeWrite),
    );
    this.idle.isDisturbed = true;
    if (now >= this.due) this.look(now);
    return true;
  }
}
