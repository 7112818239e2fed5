import type { Core } from "../chip/core.ts";
import { blockOf, isSdram, SYSTEM_RAM, type SystemBus } from "../chip/system-bus.ts";
import type { Width } from "../cpu/isa/datapath.ts";
import { isTcm } from "../cpu/memories.ts";

/** The memories that a core sees, without its devices, where even a read has effects. It takes no board time. */
export class CoreMemory {
  private readonly core: Core;
  private readonly bus: SystemBus;

  constructor(core: Core, bus: SystemBus) {
    this.core = core;
    this.bus = bus;
  }

  has(address: number): boolean {
    return isTcm(address) || isSdram(address) || blockOf(address) === SYSTEM_RAM >>> 24;
  }

  /** None where there is no memory. */
  get(address: number, width: Width): number | undefined {
    const at = address & -width;
    if (!this.has(at)) return undefined;
    return (isTcm(at) ? this.core.processor.memories.peek(at, width) : this.bus.read(at, width)) >>> 0;
  }

  setByte(address: number, value: number): void {
    if (isTcm(address)) this.core.processor.memories.poke(address, 1, value);
    else this.bus.write(address | 0, 1, value);
  }
}
