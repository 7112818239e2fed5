// The words of a processor's state that instructions see, by index. Registers 0 to 15 come first.
// Flags are kept as the values that they follow from, which is cheaper than working each out.

/** N is this word's sign. */
export const N = 16;
/** Z is set when this word is 0. */
export const Z = 17;
/** 0 or 1. */
export const C = 18;
/** V is this word's sign. */
export const V = 19;
/** 0 or 1. */
export const Q = 20;
/** The CPSR's mode and its I and F bits. */
export const CONTROL = 21;
/** The present mode's. */
export const SPSR = 22;

export const MODE_BITS = 0x1f;
export const THUMB_BIT = 0x20;
export const FIQ_BIT = 0x40;
export const IRQ_BIT = 0x80;

export const Mode = {
  user: 0x10,
  fiq: 0x11,
  irq: 0x12,
  supervisor: 0x13,
  abort: 0x17,
  undefined: 0x1b,
  system: 0x1f,
} as const;
