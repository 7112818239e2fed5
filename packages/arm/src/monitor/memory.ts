import type { SystemBus } from "../chip/system-bus.ts";
import type { Width } from "../cpu/isa/datapath.ts";
import { BUS_ERROR } from "../cpu/types.ts";

/** The chip's shared memory and registers, as the monitor reaches them. Addresses and values are unsigned. */
export class Memory {
  private readonly bus: SystemBus;

  constructor(bus: SystemBus) {
    this.bus = bus;
  }

  /** 0 where nothing answers, as at a pointer that a program has spoilt. */
  get(address: number, width: Width = 4): number {
    return this.bus.read(address & -width, width) >>> 0;
  }

  set(address: number, value: number, width: Width = 4): boolean {
    return this.bus.write(address & -width, width, value | 0);
  }

  /** None if nothing answers somewhere. */
  read(address: number, length: number, width: Width = 1): Uint8Array | undefined {
    const bytes = new Uint8Array(length);
    for (let at = 0; at + width <= length; at += width) {
      const value = this.bus.read((address + at) & -width, width);
      if (value === BUS_ERROR) return undefined;
      for (let byte = 0; byte < width; byte++) bytes[at + byte] = value >> (8 * byte);
    }
    return bytes;
  }

  write(address: number, bytes: Uint8Array, width: Width = 1): boolean {
    for (let at = 0; at + width <= bytes.length; at += width) {
      let value = 0;
      for (let byte = 0; byte < width; byte++) value |= bytes[at + byte] << (8 * byte);
      if (!this.set(address + at, value, width)) return false;
    }
    return true;
  }

  fill(address: number, length: number, word: number): boolean {
    for (let at = 0; at + 4 <= length; at += 4) if (!this.set(address + at, word)) return false;
    return true;
  }
}
