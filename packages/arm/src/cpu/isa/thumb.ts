import { link, undefinedInstruction } from "./control.ts";
import { Operation } from "./data.ts";
import {
  bits,
  type Format,
  hex,
  immediateText,
  isSet,
  LR,
  PC,
  registerName,
  SP,
  signedBits,
} from "./format.ts";
import { loaded } from "./interlock.ts";

/** Most Thumb instructions are short forms of an ARM one, which gives them their meaning, cycles and text. */
export interface ShortForm {
  pattern: string;
  /** The ARM word, without its condition. */
  expand(half: number): number;
}

const { add, sub, rsb, cmp, mov } = Operation;
const IMMEDIATE = 1 << 25;
const SETS_FLAGS = 1 << 20;
/** An immediate that is rotated right by 30. */
const TIMES_FOUR = IMMEDIATE | 0xf00;

const low = (half: number, lowest: number) => bits(half, lowest, 3);
const high = (half: number) => low(half, 0) | (bits(half, 7, 1) << 3);
const isLoad = (half: number) => bits(half, 11, 1) << 20;

function data(operation: number, target: number, source: number, operand: number): number {
  return (operation << 21) | (source << 16) | (target << 12) | operand;
}

/** A transfer between the register at bit 0 and an address from the one at bit 3. */
function transfer(half: number, rest: number): number {
  return rest | (low(half, 3) << 16) | (low(half, 0) << 12);
}

const SHIFT_TYPES: Record<number, number> = { 2: 0, 3: 1, 4: 2, 7: 3 };
const NEG = 9;
const MUL = 13;

/** Apart from shifts, NEG and MUL, the sixteen operations have ARM's numbers. */
function twoRegisters(half: number): number {
  const [operation, d, s] = [bits(half, 6, 4), low(half, 0), low(half, 3)];
  if (operation in SHIFT_TYPES)
    return data(mov, d, 0, SETS_FLAGS | (s << 8) | (SHIFT_TYPES[operation] << 5) | 16 | d);
  if (operation === NEG) return data(rsb, d, s, SETS_FLAGS | IMMEDIATE);
  if (operation === MUL) return SETS_FLAGS | (d << 16) | (d << 8) | 0x90 | s;
  return data(operation, d, d, SETS_FLAGS | s);
}

/** STR, STRH, STRB, LDRSB, LDR, LDRH, LDRB and LDRSH, each with a register offset. */
const BY_REGISTER = [0x7800000, 0x18000b0, 0x7c00000, 0x19000d0, 0x7900000, 0x19000b0, 0x7d00000, 0x19000f0];

const short = (pattern: string, expand: ShortForm["expand"]): ShortForm => ({ pattern, expand });

/** The word-aligned address that a literal's offset counts from. */
const literal = (half: number, address: number) => ((address + 4) & ~3) + 4 * (half & 0xff);

function branch(pattern: string, width: number): Format {
  const offset = (half: number) => 4 + 2 * signedBits(half, width);
  return {
    pattern,
    traits: (half) => ({ cycles: 3, flow: "branch", offset: offset(half) }),
    run: (m, half) => m.jump(m.constant(m.address + offset(half))),
    text: (half, address) => ["b", hex(address + offset(half))],
  };
}

/** The only Thumb instruction with a condition, in bits 8 to 11. */
export const conditionalBranch = branch("1101 cccc iiii iiii", 8);

export const THUMB: (ShortForm | Format)[] = [
  short("0001 1isn nnss sddd", (half) =>
    data(
      isSet(half, 9) ? sub : add,
      low(half, 0),
      low(half, 3),
      SETS_FLAGS | (bits(half, 10, 1) << 25) | low(half, 6),
    ),
  ),
  short("000t tiii iiss sddd", (half) =>
    data(
      mov,
      low(half, 0),
      0,
      SETS_FLAGS | (bits(half, 6, 5) << 7) | (bits(half, 11, 2) << 5) | low(half, 3),
    ),
  ),
  short("001o oddd iiii iiii", (half) =>
    data(
      [mov, cmp, add, sub][bits(half, 11, 2)],
      low(half, 8),
      low(half, 8),
      SETS_FLAGS | IMMEDIATE | (half & 0xff),
    ),
  ),
  short("0100 00oo ooss sddd", twoRegisters),
  short("0100 0100 hmmm mddd", (half) => data(add, high(half), high(half), bits(half, 3, 4))),
  short("0100 0101 hmmm mddd", (half) => data(cmp, 0, high(half), SETS_FLAGS | bits(half, 3, 4))),
  short("0100 0110 hmmm mddd", (half) => data(mov, high(half), 0, bits(half, 3, 4))),
  short("0100 0111 lmmm mxxx", (half) => 0x12fff10 | (bits(half, 7, 1) << 5) | bits(half, 3, 4)),
  {
    pattern: "0100 1ddd iiii iiii",
    traits: (half) => ({ cycles: 1, pending: loaded(low(half, 8), 1) }),
    run: (m, half) => m.set(low(half, 8), m.load(m.constant(literal(half, m.address)), 4, false)),
    text: (half) => ["ldr", `${registerName(low(half, 8))}, [pc, ${immediateText(4 * (half & 0xff))}]`],
  },
  short("0101 ooom mmnn nddd", (half) => transfer(half, BY_REGISTER[low(half, 9)] | low(half, 6))),
  short("0110 liii iinn nddd", (half) => transfer(half, 0x5800000 | isLoad(half) | (4 * bits(half, 6, 5)))),
  short("0111 liii iinn nddd", (half) => transfer(half, 0x5c00000 | isLoad(half) | bits(half, 6, 5))),
  short("1000 liii iinn nddd", (half) =>
    transfer(half, 0x1c000b0 | isLoad(half) | (bits(half, 9, 2) << 8) | (low(half, 6) << 1)),
  ),
  short(
    "1001 lddd iiii iiii",
    (half) => 0x58d0000 | isLoad(half) | (low(half, 8) << 12) | (4 * (half & 0xff)),
  ),
  {
    pattern: "1010 0ddd iiii iiii",
    traits: () => ({ cycles: 1 }),
    run: (m, half) => m.set(low(half, 8), m.constant(literal(half, m.address))),
    text: (half, address) => ["adr", `${registerName(low(half, 8))}, ${hex(literal(half, address))}`],
  },
  short("1010 1ddd iiii iiii", (half) => data(add, low(half, 8), SP, TIMES_FOUR | (half & 0xff))),
  short("1011 0000 siii iiii", (half) =>
    data(isSet(half, 7) ? sub : add, SP, SP, TIMES_FOUR | (half & 0x7f)),
  ),
  short("1011 010l rrrr rrrr", (half) => 0x92d0000 | (bits(half, 8, 1) << LR) | (half & 0xff)),
  short("1011 110p rrrr rrrr", (half) => 0x8bd0000 | (bits(half, 8, 1) << PC) | (half & 0xff)),
  short("1011 1110 iiii iiii", (half) => 0x1200070 | (bits(half, 4, 4) << 8) | (half & 15)),
  short("1100 lnnn rrrr rrrr", (half) => 0x8a00000 | isLoad(half) | (low(half, 8) << 16) | (half & 0xff)),
  { pattern: "1101 1110 xxxx xxxx", ...undefinedInstruction },
  short("1101 1111 iiii iiii", (half) => 0xf000000 | (half & 0xff)),
  conditionalBranch,
  branch("1110 0iii iiii iiii", 11),
  { pattern: "1110 1xxx xxxx xxx1", ...undefinedInstruction },
  // A call is two instructions. The first leaves the upper part of the target in the link register.
  {
    pattern: "1111 0iii iiii iiii",
    traits: () => ({ cycles: 1 }),
    run: (m, half) => m.set(LR, m.constant(m.address + 4 + (signedBits(half, 11) << 12))),
    text: (half, address) => ["adr", `lr, ${hex(address + 4 + (signedBits(half, 11) << 12))}`],
  },
  {
    pattern: "111t 1iii iiii iiii",
    traits: () => ({ cycles: 3, flow: "call" }),
    run(m, half) {
      const target = m.add(m.register(LR), m.constant(2 * (half & 0x7ff)));
      link(m);
      if (isSet(half, 12)) m.jump(target);
      else m.exchange(m.and(target, m.constant(~3)));
    },
    text: (half) => [isSet(half, 12) ? "bl" : "blx", `lr + ${hex(2 * (half & 0x7ff))}`],
  },
  { pattern: "xxxx xxxx xxxx xxxx", ...undefinedInstruction },
];
