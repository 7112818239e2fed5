import type { Device } from "./device.ts";
import { NEVER } from "./timing.ts";

const LOAD = 0x00;
export const COUNT = 0x04;
const CONTROL = 0x08;
export const CLEAR = 0x0c;
const RAW_INTERRUPT = 0x10;
const MASKED_INTERRUPT = 0x14;
const BACKGROUND_LOAD = 0x18;

const ONE_SHOT = 1 << 0;
const WIDE = 1 << 1;
const INTERRUPTS = 1 << 5;
const PERIODIC = 1 << 6;
const ENABLED = 1 << 7;
const DIVIDERS = [1, 16, 256, 256];

/** Hears of a timer's beat. */
export interface TimerListener {
  /** It reached zero `count` times, `period` apart, the last at `time`. */
  beat(time: number, period: number, count: number): void;
  /** Its beat was broken: it was stopped, started or loaded. */
  restarted(): void;
}

/** One of a core's two down-counters. It does not count: it knows when it will reach zero. */
export class Timer implements Device {
  zeroAt = NEVER;
  hasExpired = false;
  private control = INTERRUPTS;
  private load = 0;
  /** The count while it stands still. */
  private held = 0xffffffff;
  private readonly listener: TimerListener | undefined;

  constructor(listener?: TimerListener) {
    this.listener = listener;
  }

  reset(): void {
    this.zeroAt = NEVER;
    this.hasExpired = false;
    this.control = INTERRUPTS;
    this.load = 0;
    this.held = 0xffffffff;
  }

  get isInterrupting(): boolean {
    return this.hasExpired && (this.control & INTERRUPTS) !== 0;
  }

  private get divider(): number {
    return DIVIDERS[(this.control >> 2) & 3];
  }

  private sized(count: number): number {
    return this.control & WIDE ? count : count & 0xffff;
  }

  /** From one zero to the next. */
  get period(): number {
    const counts = this.control & PERIODIC ? this.sized(this.load) : this.sized(0xffffffff) + 1;
    return Math.max(1, counts) * this.divider;
  }

  advance(now: number): void {
    if (now < this.zeroAt) return;
    this.hasExpired = true;
    if (this.control & ONE_SHOT) {
      this.held = 0;
      this.zeroAt = NEVER;
      return;
    }
    const { period } = this;
    const count = Math.floor((now - this.zeroAt) / period) + 1;
    this.zeroAt += count * period;
    if (this.control & PERIODIC && this.control & INTERRUPTS)
      this.listener?.beat(this.zeroAt - period, period, count);
  }

  private count(now: number): number {
    if (this.zeroAt === NEVER) return this.sized(this.held);
    return this.sized(Math.ceil((this.zeroAt - now) / this.divider) >>> 0);
  }

  read(offset: number, now: number): number {
    this.advance(now);
    if (offset === COUNT) return this.count(now);
    if (offset === LOAD || offset === BACKGROUND_LOAD) return this.load;
    if (offset === CONTROL) return this.control;
    if (offset === RAW_INTERRUPT) return Number(this.hasExpired);
    return offset === MASKED_INTERRUPT ? Number(this.isInterrupting) : 0;
  }

  write(offset: number, value: number, now: number): void {
    this.advance(now);
    if (offset === CLEAR) this.hasExpired = false;
    else if (offset === BACKGROUND_LOAD) this.load = value >>> 0;
    else if (offset === LOAD) {
      this.load = value >>> 0;
      this.countFrom(this.load, now);
    } else if (offset === CONTROL && (value & 0xef) !== this.control) {
      const count = this.zeroAt === NEVER ? this.held : this.count(now);
      this.control = value & 0xef;
      // A one-shot count that has ended waits for a new load.
      if (count > 0 || !(this.control & ONE_SHOT)) this.countFrom(count, now);
    }
  }

  private countFrom(count: number, now: number): void {
    this.held = count;
    this.zeroAt = this.control & ENABLED ? now + this.sized(count) * this.divider : NEVER;
    this.listener?.restarted();
  }
}
