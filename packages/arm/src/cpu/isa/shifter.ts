import type { Datapath } from "./datapath.ts";
import { C } from "./fields.ts";
import { at, bits, isSet, namesAt } from "./format.ts";

const LSL = 0;
const LSR = 1;
const ASR = 2;
const SHIFT_NAMES = ["lsl", "lsr", "asr", "ror"];

export function rotatedImmediate(word: number): number {
  const count = 2 * bits(word, 8, 4);
  const byte = word & 0xff;
  return (byte >>> count) | (byte << (32 - count));
}

export function isShifted(word: number): boolean {
  return bits(word, 4, 8) !== 0;
}

/** Register m as bits 4 to 11 shift it: by a constant, or by the low byte of register s. */
export function shifted<Value>(m: Datapath<Value>, word: number): Value {
  const value = m.register(at(word, 0));
  const type = bits(word, 5, 2);
  if (isSet(word, 4)) {
    const count = countIn(m, word);
    const isShort = m.below(count, m.constant(32));
    if (type === LSL) return m.select(isShort, m.shl(value, count), m.constant(0));
    if (type === LSR) return m.select(isShort, m.shr(value, count), m.constant(0));
    return type === ASR ? m.sar(value, m.select(isShort, count, m.constant(31))) : m.ror(value, count);
  }
  // A count of 0 stands for 32, and for a rotation through the carry.
  const count = bits(word, 7, 5);
  if (type === LSL) return count === 0 ? value : m.shl(value, m.constant(count));
  if (type === LSR) return count === 0 ? m.constant(0) : m.shr(value, m.constant(count));
  if (type === ASR) return m.sar(value, m.constant(count || 31));
  if (count !== 0) return m.ror(value, m.constant(count));
  return m.or(m.shl(m.field(C), m.constant(31)), m.shr(value, m.constant(1)));
}

/** The last bit that `shifted` shifts out, or the carry as it was. */
export function shiftedOut<Value>(m: Datapath<Value>, word: number): Value {
  const value = m.register(at(word, 0));
  const type = bits(word, 5, 2);
  const one = m.constant(1);
  const bit = (index: Value) => m.and(m.shr(value, index), one);
  if (!isSet(word, 4)) {
    const count = bits(word, 7, 5);
    if (type === LSL) return count === 0 ? m.field(C) : bit(m.constant(32 - count));
    return bit(m.constant((count || (type === LSR || type === ASR ? 32 : 1)) - 1));
  }
  const count = countIn(m, word);
  const last = bit(type === LSL ? m.sub(m.constant(32), count) : m.sub(count, one));
  const beyond = type === ASR ? bit(m.constant(31)) : m.constant(0);
  const out = type > ASR ? last : m.select(m.below(count, m.constant(33)), last, beyond);
  return m.select(count, out, m.field(C));
}

function countIn<Value>(m: Datapath<Value>, word: number): Value {
  return m.keep(m.and(m.register(at(word, 8)), m.constant(0xff)));
}

export function shiftedText(word: number): string {
  const register = namesAt(word, 0);
  if (!isShifted(word)) return register;
  const name = SHIFT_NAMES[bits(word, 5, 2)];
  if (isSet(word, 4)) return `${register}, ${name} ${namesAt(word, 8)}`;
  const count = bits(word, 7, 5);
  return name === "ror" && count === 0 ? `${register}, rrx` : `${register}, ${name} #${count || 32}`;
}
