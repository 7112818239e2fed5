export type Width = 1 | 2 | 4;

/**
 * What an instruction can do. Each instruction is written once, against this: with numbers for values it is executed,
 * and with code for values it is translated. An instruction reads all its operands first, then accesses memory, and
 * sets registers last, so that an abort leaves them as they were.
 */
export interface Datapath<Value> {
  /** Of the instruction at hand. */
  readonly address: number;
  readonly isThumb: boolean;

  constant(value: number): Value;
  /** Marks a value that is used more than once. */
  keep(value: Value): Value;
  /** Register 15 reads as the instruction's address plus 8, or plus 4 in Thumb. */
  register(index: number): Value;
  /** Not for register 15. */
  set(index: number, value: Value): void;

  add(a: Value, b: Value): Value;
  sub(a: Value, b: Value): Value;
  mul(a: Value, b: Value): Value;
  /** The upper half of the 64-bit product. */
  mulHigh(a: Value, b: Value, isSigned: boolean): Value;
  and(a: Value, b: Value): Value;
  or(a: Value, b: Value): Value;
  xor(a: Value, b: Value): Value;
  /** Shifts take their count modulo 32. */
  shl(a: Value, count: Value): Value;
  shr(a: Value, count: Value): Value;
  sar(a: Value, count: Value): Value;
  ror(a: Value, count: Value): Value;
  clz(a: Value): Value;
  /** Comparisons give 0 or 1. `below` is unsigned, and `less` signed. */
  equal(a: Value, b: Value): Value;
  below(a: Value, b: Value): Value;
  less(a: Value, b: Value): Value;
  select(condition: Value, ifSo: Value, ifNot: Value): Value;

  /** A word of the state beside the registers: a flag, `CONTROL` or `SPSR`. */
  field(index: number): Value;
  /** Not for `CONTROL`. */
  setField(index: number, value: Value): void;
  /** Changes the mode and the interrupt masks. */
  setControl(value: Value): void;

  load(address: Value, width: Width, isSigned: boolean): Value;
  store(address: Value, width: Width, value: Value): void;
  loadWords(address: Value, count: number): Value[];
  storeWords(address: Value, values: Value[]): void;

  /** Goes on in the same instruction set. */
  jump(target: Value): void;
  /** Goes on in Thumb if bit 0 is set, and else in ARM. */
  exchange(target: Value): void;
  /** Returns from an exception: the SPSR becomes the CPSR. */
  resume(target: Value): void;
}

/** All but interrupts. */
export type Exception = "undefined" | "swi" | "prefetch abort" | "data abort";

/** The rare things, which only the interpreter does. */
export interface System extends Datapath<number> {
  raise(exception: Exception): void;
  userRegister(index: number): number;
  setUserRegister(index: number, value: number): void;
  readCoprocessor(register: number, opcode: number): number;
  writeCoprocessor(register: number, operand: number, opcode: number, value: number): void;
}
