// Results that are not yet usable, packed in one number. Bits 0-15: registers that a load needs one more cycle for.
// Bits 16-20: one plus the register that a narrow load needs two more for. Bits 21-25: the same for a multiply's one.
const NARROW = 16;
const PRODUCT = 21;

/** `delay` is 0, 1 or 2 cycles. */
export function loaded(register: number, delay: number): number {
  if (delay === 0) return 0;
  return delay === 1 ? 1 << register : (register + 1) << NARROW;
}

export function multiplied(register: number): number {
  return (register + 1) << PRODUCT;
}

function maskIn(pending: number, lowest: number): number {
  return (1 << ((pending >> lowest) & 31)) >>> 1;
}

/** The cycles that an instruction waits for its operands. */
export function stall(pending: number, reads: number, accumulates: number): number {
  const operands = reads | accumulates;
  if (maskIn(pending, NARROW) & operands) return 2;
  return (pending & operands) | (maskIn(pending, PRODUCT) & reads) ? 1 : 0;
}

/** What is still pending some cycles later. */
export function after(pending: number, cycles: number): number {
  if (cycles === 0) return pending;
  return cycles === 1 ? maskIn(pending, NARROW) : 0;
}
