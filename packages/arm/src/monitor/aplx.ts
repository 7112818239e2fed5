import { SDRAM_BYTES } from "../chip/sdram.ts";
import { SDRAM, SYSTEM_RAM, SYSTEM_RAM_BYTES, UNBUFFERED } from "../chip/system-bus.ts";
import { DTCM_ADDRESS, DTCM_BYTES, ITCM_BYTES } from "../cpu/layout.ts";
import { viewOf } from "./sdp.ts";

/** A program, as the steps that load it. Lengths are in bytes, and whole multiples of 32. */
export interface Aplx {
  steps: ({ to: number; length: number } & ({ offset: number } | { address: number } | { word: number }))[];
  entry: number;
}

const [ABSOLUTE_COPY, RELATIVE_COPY, FILL, JUMP, END] = [1, 2, 3, 4, 0xffffffff];
const ENTRY_BYTES = 16;
const MOST_ENTRIES = 64;
/** All that a file's header can take. */
export const APLX_HEADER_BYTES = ENTRY_BYTES * MOST_ENTRIES;
const MEMORIES = [
  ["ITCM", 0, ITCM_BYTES],
  ["DTCM", DTCM_ADDRESS, DTCM_BYTES],
  ["SDRAM", SDRAM, SDRAM_BYTES],
  ["SDRAM", SDRAM + UNBUFFERED, SDRAM_BYTES],
  ["System RAM", SYSTEM_RAM >>> 0, SYSTEM_RAM_BYTES],
  ["System RAM", (SYSTEM_RAM >>> 0) + UNBUFFERED, SYSTEM_RAM_BYTES],
] as const;

const hex = (word: number): string => `0x${(word >>> 0).toString(16).padStart(8, "0")}`;

function misfit(address: number, length: number): string | undefined {
  const memory = MEMORIES.find(([, base, size]) => address >= base && address < base + size);
  if (!memory) return `${hex(address)}, where a chip has no memory`;
  const [name, base, size] = memory;
  if (address + length > base + size)
    return `${length} bytes at ${hex(address)}, past the end of the ${name}`;
  return address % 4 === 0 ? undefined : `${hex(address)}, which is not a multiple of 4`;
}

/** Reads the header of a file of a length. A text says what is wrong with it. */
export function parseAplx(header: Uint8Array, fileBytes: number): Aplx | string {
  const steps: Aplx["steps"] = [];
  for (let at = 0; at < APLX_HEADER_BYTES; at += ENTRY_BYTES) {
    const entry = `the entry at byte ${at}`;
    if (at + ENTRY_BYTES > header.length) return `it ends after ${header.length} bytes, within its header`;
    const [operation, to, second, third] = [0, 4, 8, 12].map((offset) =>
      viewOf(header).readUInt32LE(at + offset),
    );
    if (operation === END) break;
    if (operation === JUMP) {
      const problem = misfit(to - (to % 4), 4);
      if (problem) return `${entry} jumps to ${problem}`;
      return steps.length > 0
        ? { steps, entry: to }
        : `${entry} starts the program before anything is loaded`;
    }
    if (operation < ABSOLUTE_COPY || operation > FILL)
      return `${entry} has the operation ${hex(operation)}, where only 1 to 4 exist`;
    const length = 32 * Math.ceil((operation === FILL ? second : third) / 32);
    const problem = misfit(to, length) ?? (operation === ABSOLUTE_COPY ? misfit(second, length) : undefined);
    if (problem) return `${entry} names ${problem}`;
    if (operation === RELATIVE_COPY) {
      const offset = at + second;
      if (offset + third > fileBytes)
        return `${entry} needs its bytes up to ${offset + third}, and it has ${fileBytes}`;
      if (offset % 4 !== 0) return `${entry} copies from byte ${offset}, which is not a multiple of 4`;
      steps.push({ to, length, offset });
    } else steps.push(operation === FILL ? { to, length, word: third } : { to, length, address: second });
  }
  return "its header has no entry that starts the program";
}
