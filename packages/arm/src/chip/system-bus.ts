import type { Width } from "../cpu/isa/datapath.ts";
import { BUS_ERROR, type Bus } from "../cpu/types.ts";
import { type Device, onAllLanes, partOf, withPart } from "./device.ts";
import { SDRAM_BYTES, Sdram } from "./sdram.ts";

export const SDRAM = 0x60000000;
export const ROUTER = 0xe1000000 | 0;
export const SYSTEM_CONTROLLER = 0xe2000000 | 0;
export const SYSTEM_RAM = 0xe5000000 | 0;
export const SYSTEM_RAM_BYTES = 0x8000;
/** Set in the alias of each of these addresses that bypasses the write buffer. */
export const UNBUFFERED = 0x10000000;

/** The SDRAM controller, the watchdog, the Ethernet controller and the boot ROM: only the monitor would use them. */
const INERT = [0xe0, 0xe3, 0xe4, 0xe6];

export function isSdram(address: number): boolean {
  return address >>> 29 === SDRAM >>> 29;
}

/** The upper byte of an address's buffered alias. */
export function blockOf(address: number): number {
  return (address & ~UNBUFFERED) >>> 24;
}

/** What a chip's cores share, by address. Accesses take no time here; each core's bridge charges for them. */
export class SystemBus implements Bus {
  readonly sdram = new Sdram();
  /** The time of the access at hand. */
  now = 0;
  /** Set by every write to the System RAM. */
  isSystemRamChanged = false;
  private readonly systemRam = new Int32Array(SYSTEM_RAM_BYTES / 4);
  private readonly router: Device;
  private readonly controller: Device;

  constructor(router: Device, controller: Device) {
    this.router = router;
    this.controller = controller;
  }

  private deviceOf(block: number): Device | undefined {
    if (block === ROUTER >>> 24) return this.router;
    return block === SYSTEM_CONTROLLER >>> 24 ? this.controller : undefined;
  }

  read(address: number, width: Width): number {
    if (isSdram(address)) return this.sdram.read(address & (SDRAM_BYTES - 1), width);
    const block = blockOf(address);
    if (block === SYSTEM_RAM >>> 24)
      return partOf(this.systemRam[(address & (SYSTEM_RAM_BYTES - 1)) >> 2], address, width);
    const device = this.deviceOf(block);
    if (device) return partOf(device.read(address & 0xfffffc, this.now), address, width);
    return INERT.includes(block) ? 0 : BUS_ERROR;
  }

  write(address: number, width: Width, value: number): boolean {
    const block = blockOf(address);
    if (isSdram(address)) this.sdram.write(address & (SDRAM_BYTES - 1), width, value);
    else if (block === SYSTEM_RAM >>> 24) {
      const index = (address & (SYSTEM_RAM_BYTES - 1)) >> 2;
      this.systemRam[index] = withPart(this.systemRam[index], address, width, value);
      this.isSystemRamChanged = true;
    } else {
      const device = this.deviceOf(block);
      if (!device) return INERT.includes(block);
      device.write(address & 0xfffffc, onAllLanes(value, width), this.now);
    }
    return true;
  }
}
