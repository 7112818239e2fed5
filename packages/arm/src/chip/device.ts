import type { Width } from "../cpu/isa/datapath.ts";

/** A block of 32-bit registers. `now` is the time of the core that reaches it. */
export interface Device {
  read(offset: number, now: number): number;
  write(offset: number, value: number, now: number): void;
}

/** The inputs of a core's interrupt controller. */
export const Line = {
  timer1: 1 << 4,
  timer2: 1 << 5,
  received: 1 << 6,
  transmitFull: 1 << 9,
  transmitOverrun: 1 << 10,
  transmitEmpty: 1 << 11,
  dmaDone: 1 << 12,
  dmaError: 1 << 13,
  routerDump: 1 << 16,
  system: 1 << 18,
  slowClock: 1 << 22,
  transmitNotFull: 1 << 23,
  /** Followed by those of the three other kinds of packet. */
  multicast: 1 << 24,
} as const;

export const CORES_PER_CHIP = 18;

/** The bytes of a word that an address and a width select, zero-extended. */
export function partOf(word: number, address: number, width: Width): number {
  return width === 4 ? word | 0 : (word >>> (8 * (address & 3))) & ((1 << (8 * width)) - 1);
}

export function withPart(word: number, address: number, width: Width, value: number): number {
  if (width === 4) return value;
  const shift = 8 * (address & 3);
  const mask = ((1 << (8 * width)) - 1) << shift;
  return (word & ~mask) | ((value << shift) & mask);
}

/** Registers know no byte lanes, and the processor puts a narrow value on all of them. */
export function onAllLanes(value: number, width: Width): number {
  if (width === 4) return value;
  return width === 2 ? Math.imul(value & 0xffff, 0x10001) : Math.imul(value & 0xff, 0x1010101);
}
