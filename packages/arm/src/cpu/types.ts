import type { Exception, Width } from "./isa/datapath.ts";
import type { InstructionCosts } from "./isa/format.ts";

/** What a bus gives for an address at which nothing answers. No word has this value. */
export const BUS_ERROR = 2 ** 32;

/** All that lies outside the processor and its two memories. Addresses are aligned, and signed like all words. */
export interface Bus {
  /** The value, zero-extended, or `BUS_ERROR`. */
  read(address: number, width: Width): number;
  /** False, and no effect, for a bus error. */
  write(address: number, width: Width, value: number): boolean;
}

export interface ProcessorCosts extends InstructionCosts {
  /** Extra cycles for data in the ITCM. */
  itcmData: number;
}

/** The processor as it was when an instruction could not be carried out. */
export interface Fault {
  exception: Exception;
  /** 0 to 15; the last is the instruction's address. */
  registers: number[];
  cpsr: number;
  /** What a data abort tried to reach. */
  address?: number;
}

/** Watches a processor instruction by instruction, which keeps it in the interpreter. */
export interface Observer {
  /** True stops the processor before the instruction at this address. */
  stopsAt?(address: number): boolean;
  executed?(address: number, cycles: number): void;
}
