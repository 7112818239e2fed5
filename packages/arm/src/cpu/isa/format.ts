import type { Datapath, System } from "./datapath.ts";

/** The cycle counts that no manual at hand confirms. The others stand beside their instructions. */
export interface InstructionCosts {
  swap: number;
  storeOneMultiple: number;
  longMultiplyWithFlags: number;
  saturatingDelay: number;
  setFlags: number;
  setControl: number;
  coprocessor: number;
  exception: number;
}

/**
 * Where execution goes after an instruction whose condition holds.
 * `branch`: to a fixed address. `call`: away, to come back to the next instruction. `jump`: to a computed address.
 * `control`: on, in another mode or with other masks. `system`: wherever the interpreter takes it.
 */
type Flow = "next" | "branch" | "call" | "jump" | "control" | "system";

export interface Traits {
  cycles: number;
  /** A mask of the registers that must be ready before it starts. */
  reads?: number;
  /** The same for accumulators, which do not wait for a multiply. */
  accumulates?: number;
  /** The result that is not yet usable when it ends, from `interlock.ts`. */
  pending?: number;
  flow?: Flow;
  /** From the instruction's address to a fixed target. */
  offset?: number;
}

/** One row of the instruction table. */
export interface Format {
  /** The bits, highest first. Letters name fields, and match anything. */
  pattern: string;
  traits(word: number, costs: InstructionCosts): Traits;
  run?<Value>(m: Datapath<Value>, word: number): void;
  /** In place of `run`, where the flow is `system`. */
  runSystem?(m: System, word: number): void;
  /** The mnemonic without its condition, and the operands. */
  text(word: number, address: number): [string, string];
}

export const SP = 13;
export const LR = 14;
export const PC = 15;

export function bits(word: number, lowest: number, count: number): number {
  return (word >>> lowest) & ((1 << count) - 1);
}

export function isSet(word: number, bit: number): boolean {
  return ((word >>> bit) & 1) === 1;
}

export function signedBits(word: number, count: number): number {
  return (word << (32 - count)) >> (32 - count);
}

/** The register whose number starts at bit `lowest`. */
export function at(word: number, lowest: number): number {
  return (word >>> lowest) & 15;
}

export function maskAt(word: number, lowest: number): number {
  return 1 << at(word, lowest);
}

export function registerName(index: number): string {
  return index < SP ? `r${index}` : ["sp", "lr", "pc"][index - SP];
}

/** The names of the registers at the given places of a word. */
export function namesAt(word: number, ...places: number[]): string {
  return places.map((lowest) => registerName(at(word, lowest))).join(", ");
}

export function hex(value: number): string {
  return `0x${(value >>> 0).toString(16)}`;
}

export function immediateText(value: number, sign = ""): string {
  return `#${sign}${value >>> 0 < 256 ? value : hex(value)}`;
}
