import { ARM } from "./arm.ts";
import { ALWAYS, CONDITION_NAMES } from "./conditions.ts";
import { at, type Format, type InstructionCosts, type Traits } from "./format.ts";
import { conditionalBranch, THUMB } from "./thumb.ts";

interface Match {
  format: Format;
  /** What the format takes its fields from: for a short form, the ARM word. */
  word: number;
  condition: number;
}

export interface Instruction extends Match, Required<Traits> {
  /** As it stands in memory. */
  bits: number;
}

/** Finds the first row of a table whose pattern matches. The last row of each matches anything. */
function finder<Row extends { pattern: string }>(table: Row[]): (word: number) => Row {
  const tests = table.map(({ pattern }) => {
    const digits = pattern.replaceAll(" ", "");
    const number = (text: string) => Number.parseInt(text.replace(/[a-z]/g, "0"), 2) | 0;
    return { mask: number(digits.replaceAll("0", "1")), value: number(digits) };
  });
  return (word) => table[tests.findIndex(({ mask, value }) => (word & mask) === value)];
}

const findArm = finder(ARM);
const findThumb = finder(THUMB);

function match(word: number, isThumb: boolean): Match {
  if (!isThumb) return { format: findArm(word), word, condition: Math.min(word >>> 28, ALWAYS) };
  const row = findThumb(word);
  if ("expand" in row) return match(row.expand(word) | (ALWAYS << 28), false);
  return { format: row, word, condition: row === conditionalBranch ? at(word, 8) : ALWAYS };
}

/** An instruction in unified assembler syntax. A Thumb instruction is shown as the ARM one that it stands for. */
export function disassemble(bits: number, address: number, isThumb: boolean): string {
  const { format, word, condition } = match(bits | 0, isThumb);
  const [name, operands] = format.text(word, address);
  return `${name}${CONDITION_NAMES[condition]} ${operands}`;
}

const CACHE_BITS = 15;

/** Decodes by an instruction's bits and not by its address, so overwritten code needs no care here. */
export class Decoder {
  readonly costs: InstructionCosts;
  private readonly cache: (Instruction | undefined)[] = new Array(2 << CACHE_BITS).fill(undefined);

  constructor(costs: InstructionCosts) {
    this.costs = costs;
  }

  decode(bits: number, isThumb: boolean): Instruction {
    const slot = (Math.imul(bits, 0x9e3779b1) >>> (32 - CACHE_BITS)) | (isThumb ? 1 << CACHE_BITS : 0);
    const known = this.cache[slot];
    if (known !== undefined && known.bits === bits) return known;
    const { format, word, condition } = match(bits, isThumb);
    const traits = format.traits(word, this.costs);
    const { cycles, reads = 0, accumulates = 0, pending = 0, flow = "next", offset = 0 } = traits;
    const instruction = { bits, format, word, condition, cycles, reads, accumulates, pending, flow, offset };
    this.cache[slot] = instruction;
    return instruction;
  }
}
