import { overflowed } from "./data.ts";
import type { Datapath } from "./datapath.ts";
import { N, Q, Z } from "./fields.ts";
import { at, bits, type Format, isSet, maskAt, namesAt } from "./format.ts";
import { multiplied } from "./interlock.ts";

// In every multiply the factors are at bits 0 and 8, the result at 16, and the accumulator or lower half at 12.
const factors = (word: number) => maskAt(word, 0) | maskAt(word, 8);
const halves = (word: number) => maskAt(word, 12) | maskAt(word, 16);

export const multiply: Omit<Format, "pattern"> = {
  traits: (word) => ({
    cycles: isSet(word, 20) ? 4 : 2,
    reads: factors(word),
    accumulates: isSet(word, 21) ? maskAt(word, 12) : 0,
    pending: isSet(word, 20) ? 0 : multiplied(at(word, 16)),
  }),
  run(m, word) {
    const product = m.mul(m.register(at(word, 0)), m.register(at(word, 8)));
    const result = m.keep(isSet(word, 21) ? m.add(product, m.register(at(word, 12))) : product);
    m.set(at(word, 16), result);
    if (!isSet(word, 20)) return;
    m.setField(N, result);
    m.setField(Z, result);
  },
  text: (word) => [
    (isSet(word, 21) ? "mla" : "mul") + (isSet(word, 20) ? "s" : ""),
    isSet(word, 21) ? namesAt(word, 16, 0, 8, 12) : namesAt(word, 16, 0, 8),
  ],
};

function setLong<Value>(m: Datapath<Value>, word: number, low: Value, high: Value, adds: boolean): void {
  if (adds) {
    const before = m.register(at(word, 12));
    low = m.keep(m.add(low, before));
    high = m.keep(m.add(m.add(high, m.register(at(word, 16))), m.below(low, before)));
  }
  m.set(at(word, 12), low);
  m.set(at(word, 16), high);
  if (!isSet(word, 20)) return;
  m.setField(N, high);
  m.setField(Z, m.or(low, high));
}

export const longMultiply: Omit<Format, "pattern"> = {
  traits: (word, costs) => ({
    cycles: isSet(word, 20) ? costs.longMultiplyWithFlags : 3,
    reads: factors(word),
    accumulates: isSet(word, 21) ? halves(word) : 0,
    pending: isSet(word, 20) ? 0 : multiplied(at(word, 16)),
  }),
  run(m, word) {
    const a = m.register(at(word, 0));
    const b = m.register(at(word, 8));
    setLong(m, word, m.keep(m.mul(a, b)), m.keep(m.mulHigh(a, b, isSet(word, 22))), isSet(word, 21));
  },
  text: (word) => [
    ["umull", "umlal", "smull", "smlal"][bits(word, 21, 2)] + (isSet(word, 20) ? "s" : ""),
    namesAt(word, 12, 16, 0, 8),
  ],
};

function half<Value>(m: Datapath<Value>, register: number, isTop: boolean): Value {
  const value = m.register(register);
  return m.sar(isTop ? value : m.shl(value, m.constant(16)), m.constant(16));
}

const BY_WORD = 1;
const LONG = 2;

/** Whether a 32-bit accumulator is added. */
function accumulatesWord(word: number): boolean {
  return bits(word, 21, 2) === 0 || (bits(word, 21, 2) === BY_WORD && !isSet(word, 5));
}

/** The signed multiplies with a 16-bit factor. */
export const halfMultiply: Omit<Format, "pattern"> = {
  traits(word) {
    const isLong = bits(word, 21, 2) === LONG;
    const accumulates = isLong ? halves(word) : accumulatesWord(word) ? maskAt(word, 12) : 0;
    return { cycles: isLong ? 2 : 1, reads: factors(word), accumulates, pending: multiplied(at(word, 16)) };
  },
  run(m, word) {
    const kind = bits(word, 21, 2);
    const b = half(m, at(word, 8), isSet(word, 6));
    const product = m.keep(
      kind === BY_WORD
        ? m.mulHigh(m.register(at(word, 0)), m.shl(b, m.constant(16)), true)
        : m.mul(half(m, at(word, 0), isSet(word, 5)), b),
    );
    if (kind === LONG) setLong(m, word, product, m.sar(product, m.constant(31)), true);
    else if (accumulatesWord(word)) {
      const before = m.register(at(word, 12));
      const result = m.keep(m.add(product, before));
      m.setField(Q, m.or(m.field(Q), overflowed(m, product, before, result)));
      m.set(at(word, 16), result);
    } else m.set(at(word, 16), product);
  },
  text(word) {
    const kind = bits(word, 21, 2);
    const which = (kind === BY_WORD ? "w" : "bt"[bits(word, 5, 1)]) + "bt"[bits(word, 6, 1)];
    if (kind === LONG) return [`smlal${which}`, namesAt(word, 12, 16, 0, 8)];
    if (accumulatesWord(word)) return [`smla${which}`, namesAt(word, 16, 0, 8, 12)];
    return [`smul${which}`, namesAt(word, 16, 0, 8)];
  },
};
