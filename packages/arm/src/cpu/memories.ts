import type { Width } from "./isa/datapath.ts";
import {
  CYCLES,
  DTCM_ADDRESS,
  DTCM_BYTES,
  DTCM_OFFSET,
  ITCM_BYTES,
  ITCM_OFFSET,
  Seen,
  TCM_END,
} from "./layout.ts";
import { BUS_ERROR, type Bus } from "./types.ts";

/** In the control register of coprocessor 15. */
const ALIGNMENT_FAULTS = 1 << 1;
const CONTROL_AT_RESET = 0x78;

export function isTcm(address: number): boolean {
  return address >>> 0 < TCM_END;
}

/** From the start of a processor's block to an address of its ITCM or DTCM. */
function offsetOf(address: number): number {
  return address < DTCM_ADDRESS
    ? ITCM_OFFSET + (address & (ITCM_BYTES - 1))
    : DTCM_OFFSET + (address & (DTCM_BYTES - 1));
}

/** A processor's view of memory: its tightly coupled ITCM and DTCM, and the bus for the rest. */
export class Memories {
  readonly bus: Bus;
  readonly itcm: Uint8Array;
  /** The control register of coprocessor 15. */
  control = CONTROL_AT_RESET;
  /** Gathers where data accesses went, as `Seen` bits. */
  reached = 0;
  private readonly bytes: Uint8Array;
  private readonly halves: Uint16Array;
  private readonly words: Int32Array;
  private readonly itcmCycles: number;
  private readonly onCodeChange: (offset: number) => void;

  constructor(block: Uint8Array, bus: Bus, itcmCycles: number, onCodeChange: (offset: number) => void) {
    this.bus = bus;
    this.bytes = block;
    this.halves = new Uint16Array(block.buffer, block.byteOffset, block.length / 2);
    this.words = new Int32Array(block.buffer, block.byteOffset, block.length / 4);
    this.itcm = block.subarray(ITCM_OFFSET, DTCM_OFFSET);
    this.itcmCycles = itcmCycles;
    this.onCodeChange = onCodeChange;
  }

  reset(): void {
    this.control = CONTROL_AT_RESET;
  }

  clear(): void {
    this.bytes.fill(0, ITCM_OFFSET);
  }

  /** An aligned address of the ITCM or DTCM, in no time: for fetches, DMA and the monitor. */
  peek(address: number, width: Width): number {
    const offset = offsetOf(address);
    if (width === 4) return this.words[offset >> 2];
    return width === 2 ? this.halves[offset >> 1] : this.bytes[offset];
  }

  poke(address: number, width: Width, value: number): void {
    const offset = offsetOf(address);
    const before = this.words[offset >> 2];
    if (width === 4) this.words[offset >> 2] = value;
    else if (width === 2) this.halves[offset >> 1] = value;
    else this.bytes[offset] = value;
    if (offset < DTCM_OFFSET && this.words[offset >> 2] !== before) this.onCodeChange(offset - ITCM_OFFSET);
  }

  /** A program's read: the value, zero-extended, or `BUS_ERROR`. The address's low bits are checked or ignored. */
  read(address: number, width: Width): number {
    if (address & (width - 1) && this.control & ALIGNMENT_FAULTS) return BUS_ERROR;
    if (isTcm(address)) {
      if (address < DTCM_ADDRESS) this.reachItcm();
      return this.peek(address & -width, width);
    }
    this.reached |= Seen.bus;
    return this.bus.read(address & -width, width);
  }

  write(address: number, width: Width, value: number): boolean {
    if (address & (width - 1) && this.control & ALIGNMENT_FAULTS) return false;
    if (isTcm(address)) {
      if (address < DTCM_ADDRESS) this.reachItcm();
      this.poke(address & -width, width, value);
      return true;
    }
    this.reached |= Seen.bus;
    return this.bus.write(address & -width, width, value);
  }

  private reachItcm(): void {
    this.reached |= Seen.itcm;
    this.words[CYCLES] += this.itcmCycles;
  }
}
