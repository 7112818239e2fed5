// Each processor has one block of its thread's WebAssembly memory: its state, then its ITCM, then its DTCM.
// The state's first words are in `isa/fields.ts`; these are the rest, by index.

/** 0 or 1. */
export const THUMB = 23;
/** Results on their way, as `isa/interlock.ts` packs them. */
export const PENDING = 24;
/** The interrupt requests, in the places of the CPSR's I and F bits. */
export const REQUESTS = 25;
/** Registers 8 to 14 and the SPSR, for each of the six banks. */
export const BANKS = 32;
export const BANK_WORDS = 8;
/** What follows counts or steers the emulation, and is no part of what a program sees. */
export const CYCLES = BANKS + 6 * BANK_WORDS;
/** The run stops at the first checkpoint at which `CYCLES` has reached this. */
export const LIMIT = CYCLES + 1;
export const INSTRUCTIONS = CYCLES + 2;
/** Set by an access that translated code must leave to the interpreter. */
export const DECLINED = CYCLES + 3;

export const ITCM_BYTES = 0x8000;
export const DTCM_BYTES = 0x10000;
export const DTCM_ADDRESS = 0x400000;
/** Each memory repeats through 4 MiB, and the bus starts after both. */
export const TCM_END = 2 * DTCM_ADDRESS;

export const ITCM_OFFSET = 384;
export const DTCM_OFFSET = ITCM_OFFSET + ITCM_BYTES;
export const BLOCK_BYTES = DTCM_OFFSET + DTCM_BYTES;

/** What the interpreter has seen an instruction do, which decides how it is translated. */
export const Seen = { run: 1, itcm: 2, bus: 4 } as const;
