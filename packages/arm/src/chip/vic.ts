import { FIQ_BIT, IRQ_BIT } from "../cpu/isa/fields.ts";
import type { Device } from "./device.ts";

const SLOTS = 16;
/** Sources without a slot rank after those with one. */
const UNVECTORED = SLOTS;
const SLOT_ENABLED = 0x20;

const IRQ_STATUS = 0x00;
const FIQ_STATUS = 0x04;
const RAW = 0x08;
const SELECT = 0x0c;
const ENABLE = 0x10;
const DISABLE = 0x14;
const SOFT_SET = 0x18;
const SOFT_CLEAR = 0x1c;
export const VECTOR = 0x30;
const DEFAULT_VECTOR = 0x34;
const ADDRESSES = 0x100;
const CONTROLS = 0x200;

/** The vectored interrupt controller, an ARM PL190. */
export class Vic implements Device {
  /** Its inputs, as `Line` bits. */
  lines = 0;
  enabled = 0;
  /** A bit for each rank whose handler has begun and not ended. */
  inService = 0;
  private soft = 0;
  private fast = 0;
  /** The last is for sources without a slot. */
  private readonly addresses = new Int32Array(SLOTS + 1);
  private readonly controls = new Int32Array(SLOTS);
  /** For each rank, the sources that outrank it. */
  private readonly above = new Int32Array(SLOTS + 1);

  reset(): void {
    this.enabled = this.inService = this.soft = this.fast = 0;
    for (const table of [this.addresses, this.controls, this.above]) table.fill(0);
  }

  /** Its outputs, in the places of the CPSR's I and F bits. */
  get requests(): number {
    const active = (this.lines | this.soft) & this.enabled;
    if (active === 0) return 0;
    return (active & this.fast ? FIQ_BIT : 0) | (active & ~this.fast & this.admitted() ? IRQ_BIT : 0);
  }

  private admitted(): number {
    const { inService } = this;
    return inService === 0 ? -1 : this.above[31 - Math.clz32(inService & -inService)];
  }

  read(offset: number): number {
    const raw = this.lines | this.soft;
    switch (offset) {
      case VECTOR:
        return this.begin(raw & this.enabled & ~this.fast & this.admitted());
      case IRQ_STATUS:
        return raw & this.enabled & ~this.fast;
      case FIQ_STATUS:
        return raw & this.enabled & this.fast;
      case RAW:
        return raw;
      case SELECT:
        return this.fast;
      case ENABLE:
        return this.enabled;
      case SOFT_SET:
        return this.soft;
      case DEFAULT_VECTOR:
        return this.addresses[UNVECTORED];
      default:
        if ((offset & ~0x3c) === ADDRESSES) return this.addresses[(offset >> 2) % SLOTS];
        return (offset & ~0x3c) === CONTROLS ? this.controls[(offset >> 2) % SLOTS] : 0;
    }
  }

  /** Reading the vector holds back its rank and all later ones, until it is written. */
  private begin(active: number): number {
    if (active === 0) return this.addresses[UNVECTORED];
    let rank = 0;
    while (rank < UNVECTORED && (active & this.above[rank + 1]) === 0) rank++;
    this.inService |= 1 << rank;
    return this.addresses[rank];
  }

  write(offset: number, value: number): void {
    if (offset === VECTOR) this.inService &= this.inService - 1;
    else if (offset === SOFT_SET) this.soft |= value;
    else if (offset === SOFT_CLEAR) this.soft &= ~value;
    else if (offset === ENABLE) this.enabled |= value;
    else if (offset === DISABLE) this.enabled &= ~value;
    else if (offset === SELECT) this.fast = value;
    else if (offset === DEFAULT_VECTOR) this.addresses[UNVECTORED] = value;
    else if ((offset & ~0x3c) === ADDRESSES) this.addresses[(offset >> 2) % SLOTS] = value;
    else if ((offset & ~0x3c) === CONTROLS) {
      this.controls[(offset >> 2) % SLOTS] = value & 0x3f;
      for (const [slot, control] of this.controls.entries())
        this.above[slot + 1] = this.above[slot] | (control & SLOT_ENABLED ? 1 << (control & 31) : 0);
    }
  }
}
