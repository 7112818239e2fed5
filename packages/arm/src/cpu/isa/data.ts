import type { Datapath } from "./datapath.ts";
import { C, N, Q, V, Z } from "./fields.ts";
import { at, bits, type Format, immediateText, isSet, maskAt, namesAt, PC } from "./format.ts";
import { loaded } from "./interlock.ts";
import { isShifted, rotatedImmediate, shifted, shiftedOut, shiftedText } from "./shifter.ts";

const NAMES = "and eor sub rsb add adc sbc rsc tst teq cmp cmn orr mov bic mvn".split(" ");
export const Operation = Object.fromEntries(NAMES.map((name, index) => [name, index]));
const { and, eor, sub, rsb, add, adc, sbc, rsc, tst, teq, cmp, cmn, orr, mov, bic, mvn } = Operation;
const ARITHMETIC = [sub, rsb, add, adc, sbc, rsc, cmp, cmn].reduce((mask, index) => mask | (1 << index), 0);

const isTest = (operation: number) => operation >= tst && operation <= cmn;
const isMove = (operation: number) => operation === mov || operation === mvn;

function logical<Value>(m: Datapath<Value>, operation: number, a: Value, b: Value): Value {
  if (operation === mov) return b;
  if (operation === and || operation === tst) return m.and(a, b);
  if (operation === eor || operation === teq) return m.xor(a, b);
  if (operation === orr) return m.or(a, b);
  const inverse = m.xor(b, m.constant(-1));
  return operation === bic ? m.and(a, inverse) : inverse;
}

function sum<Value>(m: Datapath<Value>, a: Value, b: Value, carry: Value | undefined, setsFlags: boolean) {
  const result = m.keep(carry === undefined ? m.add(a, b) : m.add(m.add(a, b), carry));
  if (!setsFlags) return result;
  const wrapped = m.below(result, a);
  m.setField(C, carry === undefined ? wrapped : m.or(wrapped, m.and(carry, m.equal(result, a))));
  m.setField(V, m.and(m.xor(a, result), m.xor(b, result)));
  return result;
}

function difference<Value>(m: Datapath<Value>, a: Value, b: Value, setsFlags: boolean): Value {
  const result = m.keep(m.sub(a, b));
  if (!setsFlags) return result;
  m.setField(C, m.equal(m.below(a, b), m.constant(0)));
  m.setField(V, m.and(m.xor(a, b), m.xor(a, result)));
  return result;
}

function arithmetic<Value>(m: Datapath<Value>, operation: number, a: Value, b: Value, setsFlags: boolean) {
  if (operation === add || operation === cmn) return sum(m, a, b, undefined, setsFlags);
  if (operation === sub || operation === cmp) return difference(m, a, b, setsFlags);
  if (operation === rsb) return difference(m, b, a, setsFlags);
  if (operation === adc) return sum(m, a, b, m.field(C), setsFlags);
  const isForward = operation === sbc;
  return sum(m, isForward ? a : b, m.xor(isForward ? b : a, m.constant(-1)), m.field(C), setsFlags);
}

function process<Value>(m: Datapath<Value>, word: number): void {
  const operation = bits(word, 21, 4);
  const target = at(word, 12);
  const jumps = target === PC && !isTest(operation);
  const setsFlags = isSet(word, 20) && !jumps;
  const isImmediate = isSet(word, 25);
  const b = isImmediate ? m.constant(rotatedImmediate(word)) : m.keep(shifted(m, word));
  const a = isMove(operation) ? b : m.register(at(word, 16));
  let result: Value;
  if (isSet(ARITHMETIC, operation)) result = arithmetic(m, operation, a, b, setsFlags);
  else {
    result = m.keep(logical(m, operation, a, b));
    if (setsFlags && !isImmediate && isShifted(word)) m.setField(C, shiftedOut(m, word));
    if (setsFlags && isImmediate && bits(word, 8, 4)) m.setField(C, m.shr(b, m.constant(31)));
  }
  if (setsFlags) {
    m.setField(N, result);
    m.setField(Z, result);
  }
  if (jumps && isSet(word, 20)) m.resume(result);
  else if (jumps) m.jump(result);
  else if (!isTest(operation)) m.set(target, result);
}

export function dataProcessing(pattern: string): Format {
  return {
    pattern,
    run: process,
    traits(word) {
      const operation = bits(word, 21, 4);
      const isImmediate = isSet(word, 25);
      const shiftsByRegister = !isImmediate && isSet(word, 4);
      const reads =
        (isMove(operation) ? 0 : maskAt(word, 16)) |
        (isImmediate ? 0 : maskAt(word, 0)) |
        (shiftsByRegister ? maskAt(word, 8) : 0);
      if (at(word, 12) !== PC || isTest(operation)) return { cycles: shiftsByRegister ? 2 : 1, reads };
      const isQuick =
        (isImmediate || !isShifted(word)) && (operation === mov || isSet(ARITHMETIC, operation));
      return { cycles: isQuick ? 3 : 4, reads, flow: "jump" };
    },
    text(word) {
      const operation = bits(word, 21, 4);
      const operand = isSet(word, 25) ? immediateText(rotatedImmediate(word)) : shiftedText(word);
      if (isTest(operation)) return [NAMES[operation], `${namesAt(word, 16)}, ${operand}`];
      const registers = isMove(operation) ? namesAt(word, 12) : namesAt(word, 12, 16);
      return [NAMES[operation] + (isSet(word, 20) ? "s" : ""), `${registers}, ${operand}`];
    },
  };
}

export const countLeadingZeros: Omit<Format, "pattern"> = {
  traits: (word) => ({ cycles: 1, reads: maskAt(word, 0) }),
  run: (m, word) => m.set(at(word, 12), m.clz(m.register(at(word, 0)))),
  text: (word) => ["clz", namesAt(word, 12, 0)],
};

/** 1 if `result` is not the true sum of `a` and `b`. */
export function overflowed<Value>(m: Datapath<Value>, a: Value, b: Value, result: Value): Value {
  return m.keep(m.less(m.and(m.xor(a, result), m.xor(b, result)), m.constant(0)));
}

/** A result that overflowed has the wrong sign, which tells the limit that it passed. */
function clamped<Value>(m: Datapath<Value>, result: Value, hasOverflowed: Value): Value {
  const limit = m.xor(m.sar(result, m.constant(31)), m.constant(1 << 31));
  return m.keep(m.select(hasOverflowed, limit, result));
}

export const saturating: Omit<Format, "pattern"> = {
  traits: (word, costs) => ({
    cycles: 1,
    reads: maskAt(word, 0) | maskAt(word, 16),
    pending: loaded(at(word, 12), costs.saturatingDelay),
  }),
  run(m, word) {
    const a = m.register(at(word, 0));
    let b = m.register(at(word, 16));
    let sticky = m.field(Q);
    if (isSet(word, 22)) {
      const twice = m.keep(m.add(b, b));
      const hasOverflowed = overflowed(m, b, b, twice);
      sticky = m.or(sticky, hasOverflowed);
      b = clamped(m, twice, hasOverflowed);
    }
    const result = m.keep(isSet(word, 21) ? m.sub(a, b) : m.add(a, b));
    const hasOverflowed = isSet(word, 21) ? overflowed(m, result, b, a) : overflowed(m, a, b, result);
    m.setField(Q, m.or(sticky, hasOverflowed));
    m.set(at(word, 12), clamped(m, result, hasOverflowed));
  },
  text: (word) => [["qadd", "qsub", "qdadd", "qdsub"][bits(word, 21, 2)], namesAt(word, 12, 0, 16)],
};
