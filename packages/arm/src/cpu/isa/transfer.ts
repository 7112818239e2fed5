import type { Datapath, Width } from "./datapath.ts";
import { at, bits, type Format, immediateText, isSet, maskAt, namesAt, PC, registerName } from "./format.ts";
import { loaded } from "./interlock.ts";
import { isShifted, shifted, shiftedText } from "./shifter.ts";

// Bit 24: the offset applies before the access. 23: it is added. 21: the base is written back. 20: a load.
const writesBack = (word: number) => (!isSet(word, 24) || isSet(word, 21)) && at(word, 16) !== PC;

function moved<Value>(m: Datapath<Value>, word: number, base: Value, offset: Value): Value {
  return m.keep(isSet(word, 23) ? m.add(base, offset) : m.sub(base, offset));
}

function addressText(word: number, offset: number | string): string {
  const sign = isSet(word, 23) ? "" : "-";
  const text = typeof offset === "number" ? immediateText(offset, sign) : sign + offset;
  if (!isSet(word, 24)) return `[${namesAt(word, 16)}], ${text}`;
  return `[${namesAt(word, 16)}${offset === 0 ? "" : `, ${text}`}]${isSet(word, 21) ? "!" : ""}`;
}

/** The ARM9 stores the program counter as the instruction's address plus 12. */
export function storedRegister<Value>(m: Datapath<Value>, index: number): Value {
  return index === PC ? m.constant(m.address + 12) : m.register(index);
}

function transfer<Value>(m: Datapath<Value>, word: number, offset: Value, width: Width, isSigned: boolean) {
  const base = m.register(at(word, 16));
  const end = moved(m, word, base, offset);
  const address = isSet(word, 24) ? end : base;
  const target = at(word, 12);
  const value = isSet(word, 20) ? m.load(address, width, isSigned) : undefined;
  if (value === undefined) m.store(address, width, storedRegister(m, target));
  if (writesBack(word)) m.set(at(word, 16), end);
  if (value === undefined) return;
  if (target === PC) m.exchange(value);
  else m.set(target, value);
}

export function wordOrByte(pattern: string): Format {
  return {
    pattern,
    traits(word) {
      const extra = isSet(word, 25) && isShifted(word) ? 1 : 0;
      const reads = maskAt(word, 16) | (isSet(word, 25) ? maskAt(word, 0) : 0);
      if (!isSet(word, 20)) return { cycles: 1 + extra, reads: reads | maskAt(word, 12) };
      if (at(word, 12) === PC) return { cycles: 5 + extra, reads, flow: "jump" };
      return { cycles: 1 + extra, reads, pending: loaded(at(word, 12), isSet(word, 22) ? 2 : 1) };
    },
    run(m, word) {
      const offset = isSet(word, 25) ? shifted(m, word) : m.constant(word & 0xfff);
      transfer(m, word, offset, isSet(word, 22) ? 1 : 4, false);
    },
    text: (word) => [
      (isSet(word, 20) ? "ldr" : "str") + (isSet(word, 22) ? "b" : ""),
      `${namesAt(word, 12)}, ${addressText(word, isSet(word, 25) ? shiftedText(word) : word & 0xfff)}`,
    ],
  };
}

// Halfword, signed and double transfers: bit 22 marks an offset of two nibbles, in place of a register.
const nibbles = (word: number) => (at(word, 8) << 4) | at(word, 0);
const shortReads = (word: number) => maskAt(word, 16) | (isSet(word, 22) ? 0 : maskAt(word, 0));
const shortText = (word: number) =>
  `${namesAt(word, 12)}, ${addressText(word, isSet(word, 22) ? nibbles(word) : namesAt(word, 0))}`;

function shortOffset<Value>(m: Datapath<Value>, word: number): Value {
  return isSet(word, 22) ? m.constant(nibbles(word)) : m.register(at(word, 0));
}

export const halfOrSigned: Omit<Format, "pattern"> = {
  traits(word) {
    if (!isSet(word, 20)) return { cycles: 1, reads: shortReads(word) | maskAt(word, 12) };
    if (at(word, 12) === PC) return { cycles: 5, reads: shortReads(word), flow: "jump" };
    return { cycles: 1, reads: shortReads(word), pending: loaded(at(word, 12), 2) };
  },
  run: (m, word) => transfer(m, word, shortOffset(m, word), isSet(word, 5) ? 2 : 1, isSet(word, 6)),
  text: (word) => [
    isSet(word, 20) ? `ldr${["h", "sb", "sh"][bits(word, 5, 2) - 1]}` : "strh",
    shortText(word),
  ],
};

export const double: Omit<Format, "pattern"> = {
  traits: (word) =>
    isSet(word, 5)
      ? { cycles: 2, reads: shortReads(word) | maskAt(word, 12) }
      : { cycles: 2, reads: shortReads(word), pending: loaded(at(word, 12) + 1, 1) },
  run(m, word) {
    const base = m.register(at(word, 16));
    const end = moved(m, word, base, shortOffset(m, word));
    const address = isSet(word, 24) ? end : base;
    const first = at(word, 12);
    const values = isSet(word, 5) ? undefined : m.loadWords(address, 2);
    if (!values) m.storeWords(address, [m.register(first), m.register(first + 1)]);
    if (writesBack(word)) m.set(at(word, 16), end);
    if (!values) return;
    m.set(first, values[0]);
    m.set(first + 1, values[1]);
  },
  text: (word) => [isSet(word, 5) ? "strd" : "ldrd", shortText(word)],
};

export const swap: Omit<Format, "pattern"> = {
  traits: (word, costs) => ({
    cycles: costs.swap,
    reads: maskAt(word, 16) | maskAt(word, 0),
    pending: loaded(at(word, 12), isSet(word, 22) ? 2 : 1),
    // Left to the interpreter, since its read cannot be taken back if its write must be.
    flow: "system",
  }),
  runSystem(m, word) {
    const address = m.register(at(word, 16));
    const width = isSet(word, 22) ? 1 : 4;
    const value = m.load(address, width, false);
    m.store(address, width, m.register(at(word, 0)));
    m.set(at(word, 12), value);
  },
  text: (word) => [
    isSet(word, 22) ? "swpb" : "swp",
    `${namesAt(word, 12, 0)}, [${registerName(at(word, 16))}]`,
  ],
};

export const preload: Omit<Format, "pattern"> = {
  traits: () => ({ cycles: 1 }),
  run: () => undefined,
  text: (word) => ["pld", addressText(word, isSet(word, 25) ? shiftedText(word) : word & 0xfff)],
};
