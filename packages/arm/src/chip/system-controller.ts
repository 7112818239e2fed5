import type { Device } from "./device.ts";

const CHIP_ID = 0x00;
export const SET_INTERRUPT = 0x08;
const CLEAR_INTERRUPT = 0x0c;
const SET_WORKING = 0x10;
const CLEAR_WORKING = 0x14;
const MONITOR_ID = 0x34;
const PORT = 0x40;
const SET_PORT = 0x48;
const CLEAR_PORT = 0x4c;
export const SET_FLAGS = 0x58;
export const CLEAR_FLAGS = 0x5c;
const ASLEEP = 0x64;
const TEST_AND_SET = 0x100;
const TEST_AND_CLEAR = 0x180;
const END = 0x204;

/** The upper 12 bits of a write that may disturb other cores. */
export const SAFETY_CODE = 0x5ec00000;
const SPINNAKER_1 = 0x59111012;
const ALL_CORES = (1 << 18) - 1;
const LOCKS = 32;

export interface SystemWires {
  /** The interrupt lines of these cores have changed. */
  interruptsChanged(cores: number, now: number): void;
  sleepingCores(): number;
}

/** Interrupts between cores, flags, and the locks. Clocks, resets and pins keep what is written, to no effect. */
export class SystemController implements Device {
  /** A bit for each core. */
  interrupts = 0;
  /** A bit for each lock. */
  locks = 0;
  /** The core that is making the present access, or -1. */
  accessor = -1;
  private readonly holders = new Int8Array(LOCKS);
  private readonly registers = new Int32Array(END / 4);
  private readonly wires: SystemWires;

  constructor(working: number, monitor: number, wires: SystemWires) {
    this.registers[CHIP_ID >> 2] = SPINNAKER_1;
    this.registers[SET_WORKING >> 2] = working;
    this.registers[MONITOR_ID >> 2] = monitor;
    this.wires = wires;
  }

  /** Forgets a core that is reset, so that a lock which it held does not stop the chip. */
  release(core: number): void {
    this.interrupts &= ~(1 << core);
    for (let lock = 0; lock < LOCKS; lock++) if (this.holders[lock] === core) this.locks &= ~(1 << lock);
  }

  read(offset: number): number {
    if (offset >= TEST_AND_SET && offset < TEST_AND_CLEAR + 4 * LOCKS) {
      const lock = (offset >> 2) % LOCKS;
      const wasHeld = (this.locks >> lock) << 31;
      if (offset >= TEST_AND_CLEAR) this.locks &= ~(1 << lock);
      else if (!wasHeld) {
        this.locks |= 1 << lock;
        this.holders[lock] = this.accessor;
      }
      return wasHeld;
    }
    if (offset === SET_INTERRUPT || offset === CLEAR_INTERRUPT) return this.interrupts;
    if (offset === ASLEEP) return this.wires.sleepingCores();
    if (offset === SET_PORT || offset === CLEAR_PORT) return this.registers[PORT >> 2];
    return (
      this.registers[(offset === CLEAR_FLAGS || offset === CLEAR_WORKING ? offset - 4 : offset) >> 2] ?? 0
    );
  }

  write(offset: number, value: number, now: number): void {
    const { registers } = this;
    if (offset === SET_INTERRUPT || offset === CLEAR_INTERRUPT) {
      if ((value & 0xfff00000) !== SAFETY_CODE) return;
      const cores = value & ALL_CORES;
      this.interrupts = offset === SET_INTERRUPT ? this.interrupts | cores : this.interrupts & ~cores;
      this.wires.interruptsChanged(cores, now);
    } else if (offset === SET_FLAGS || offset === SET_WORKING) registers[offset >> 2] |= value;
    else if (offset === CLEAR_FLAGS || offset === CLEAR_WORKING) registers[(offset - 4) >> 2] &= ~value;
    else if (offset === SET_PORT) registers[PORT >> 2] |= value;
    else if (offset === CLEAR_PORT) registers[PORT >> 2] &= ~value;
    else if (offset !== CHIP_ID && offset !== MONITOR_ID && offset < END) registers[offset >> 2] = value;
  }
}
