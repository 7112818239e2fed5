import type { Exception } from "../cpu/isa/datapath.ts";
import { disassemble } from "../cpu/isa/decoder.ts";
import { THUMB_BIT } from "../cpu/isa/fields.ts";
import { LR, PC, SP } from "../cpu/isa/format.ts";
import type { Fault } from "../cpu/types.ts";
import type { CoreMemory } from "./core-memory.ts";

/** Where a program went wrong: at an instruction that could not be carried out, or at its call of SARK's `rt_error`. */
export interface CrashSite {
  exception: Exception | undefined;
  /** 0 to 15; the last is the instruction's address. SARK saves only some, and the others are null. */
  registers: (number | null)[];
  cpsr: number;
  /** None where there is no memory to hold one. */
  instruction: string | undefined;
  /** What a data abort tried to reach. */
  reached: number | undefined;
}

/** SARK's errors that an exception causes. After any other, the last exception is one that the program dealt with. */
const OF_EXCEPTIONS = ["UNDEF", "SVC", "PABT", "DABT"];
const SAVED_LOW_REGISTERS = 8;
const [CALL_FIRST_HALF, CALL_SECOND_HALF] = [0b11110, 0b11111];

function instructionAt(memory: CoreMemory, address: number, isThumb: boolean): string | undefined {
  const bits = memory.get(address, isThumb ? 2 : 4);
  if (bits === undefined) return undefined;
  if (!isThumb || bits >> 11 !== CALL_FIRST_HALF) return disassemble(bits, address, isThumb).trimEnd();
  const second = memory.get(address + 2, 2) ?? 0;
  const target = (address + 4 + ((bits << 21) >> 9) + 2 * (second & 0x7ff)) >>> 0;
  return second >> 11 === CALL_SECOND_HALF
    ? `bl 0x${target.toString(16)}`
    : `blx 0x${(target - (target % 4)).toString(16)}`;
}

/** The call that returns to an address. In Thumb code it has two halves, unless it goes through a register. */
function callBefore(memory: CoreMemory, link: number): number {
  if (link % 2 === 0) return (link - 4) >>> 0;
  const isPair = (memory.get(link - 5, 2) ?? 0) >> 11 === CALL_FIRST_HALF;
  return (link - (isPair ? 5 : 3)) >>> 0;
}

/** `saved` is SARK's record: r0 to r7, the status, sp and lr. */
export function crashSite(
  memory: CoreMemory,
  error: string,
  fault: Fault | undefined,
  saved: number[],
): CrashSite {
  if (fault && OF_EXCEPTIONS.includes(error)) {
    const { exception, registers, cpsr, address: reached } = fault;
    const instruction = instructionAt(memory, registers[PC], (cpsr & THUMB_BIT) !== 0);
    return { exception, registers, cpsr, instruction, reached };
  }
  const [status, sp, lr] = saved.slice(SAVED_LOW_REGISTERS);
  const registers = Array.from({ length: PC + 1 }, (_, index) =>
    index < SAVED_LOW_REGISTERS ? saved[index] : null,
  );
  const [address, isThumb] = [callBefore(memory, lr), lr % 2 === 1];
  [registers[SP], registers[LR], registers[PC]] = [sp, lr, address];
  return {
    ...{ exception: undefined, reached: undefined, registers },
    cpsr: (isThumb ? status | THUMB_BIT : status) >>> 0,
    instruction: instructionAt(memory, address, isThumb),
  };
}
