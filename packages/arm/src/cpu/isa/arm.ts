import {
  branch,
  branchToRegister,
  breakpoint,
  callThumb,
  coprocessor,
  readStatus,
  softwareInterrupt,
  undefinedInstruction,
  writeStatus,
} from "./control.ts";
import { countLeadingZeros, dataProcessing, saturating } from "./data.ts";
import type { Format } from "./format.ts";
import { multiple, userMultiple } from "./multiple.ts";
import { halfMultiply, longMultiply, multiply } from "./multiply.ts";
import { double, halfOrSigned, preload, swap, wordOrByte } from "./transfer.ts";

const row = (pattern: string, format: Omit<Format, "pattern">): Format => ({ pattern, ...format });

/**
 * ARMv5TE, first match first. Encodings that would put a product, a count or a status into the program counter are
 * unpredictable on the chip, and undefined here.
 */
export const ARM: Format[] = [
  row("1111 101h iiii iiii iiii iiii iiii iiii", callThumb),
  row("1111 01r1 u101 nnnn 1111 oooo oooo oooo", preload),
  row("1111 xxxx xxxx xxxx xxxx xxxx xxxx xxxx", undefinedInstruction),

  row("cccc 0000 xxxx 1111 xxxx xxxx 1001 xxxx", undefinedInstruction),
  row("cccc 0000 00as dddd nnnn ssss 1001 mmmm", multiply),
  row("cccc 000x xxxx xxxx 1111 xxxx 1001 xxxx", undefinedInstruction),
  row("cccc 0000 1uas hhhh llll ssss 1001 mmmm", longMultiply),
  row("cccc 0001 0b00 nnnn dddd 0000 1001 mmmm", swap),
  row("cccc 000x xxxx xxxx xxxx xxxx 1001 xxxx", undefinedInstruction),
  row("cccc 000x xxx0 xxxx xxx1 xxxx 11x1 xxxx", undefinedInstruction),
  row("cccc 000x xxx0 xxxx 1110 xxxx 11x1 xxxx", undefinedInstruction),
  row("cccc 000p uiw0 nnnn dddd oooo 11s1 oooo", double),
  row("cccc 000p uiwl nnnn dddd oooo 1sh1 oooo", halfOrSigned),

  row("cccc 0001 0r10 ffff 1111 0000 0000 mmmm", writeStatus),
  row("cccc 0011 0r10 ffff 1111 iiii iiii iiii", writeStatus),
  row("cccc 0001 0010 1111 1111 1111 00l1 mmmm", branchToRegister),
  row("1110 0001 0010 iiii iiii iiii 0111 iiii", breakpoint),
  row("cccc 0001 0xx0 xxxx 1111 xxxx xxxx xxxx", undefinedInstruction),
  row("cccc 0001 0r00 1111 dddd 0000 0000 0000", readStatus),
  row("cccc 0001 0110 1111 dddd 1111 0001 mmmm", countLeadingZeros),
  row("cccc 0001 0ds0 nnnn dddd 0000 0101 mmmm", saturating),
  row("cccc 0001 0xx0 1111 xxxx xxxx xxxx xxxx", undefinedInstruction),
  row("cccc 0001 0kk0 dddd nnnn ssss 1yx0 mmmm", halfMultiply),
  row("cccc 00x1 0xx0 xxxx xxxx xxxx xxxx xxxx", undefinedInstruction),
  dataProcessing("cccc 00io ooos nnnn dddd oooo oooo oooo"),

  row("cccc 011x xxxx xxxx xxxx xxxx xxx1 xxxx", undefinedInstruction),
  wordOrByte("cccc 01rp ubwl nnnn dddd oooo oooo oooo"),
  row("cccc 100x xxxx xxxx 0000 0000 0000 0000", undefinedInstruction),
  row("cccc 100p u1w0 nnnn rrrr rrrr rrrr rrrr", userMultiple),
  row("cccc 100p u1w1 nnnn 0rrr rrrr rrrr rrrr", userMultiple),
  row("cccc 100p uswl nnnn rrrr rrrr rrrr rrrr", multiple),
  row("cccc 101l iiii iiii iiii iiii iiii iiii", branch),
  row("cccc 1110 oool nnnn dddd 1111 ooo1 mmmm", coprocessor),
  row("cccc 1111 iiii iiii iiii iiii iiii iiii", softwareInterrupt),
  row("cccc xxxx xxxx xxxx xxxx xxxx xxxx xxxx", undefinedInstruction),
];
