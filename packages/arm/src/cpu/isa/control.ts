import type { Datapath, Exception } from "./datapath.ts";
import { C, CONTROL, MODE_BITS, Mode, N, Q, SPSR, THUMB_BIT, V, Z } from "./fields.ts";
import {
  at,
  bits,
  type Format,
  hex,
  immediateText,
  isSet,
  LR,
  maskAt,
  namesAt,
  PC,
  signedBits,
} from "./format.ts";
import { loaded } from "./interlock.ts";
import { rotatedImmediate } from "./shifter.ts";

const offsetOf = (word: number) => 8 + 4 * signedBits(word, 24);

export function link<Value>(m: Datapath<Value>): void {
  m.set(LR, m.constant(m.address + (m.isThumb ? 3 : 4)));
}

export const branch: Omit<Format, "pattern"> = {
  traits: (word) => ({ cycles: 3, flow: isSet(word, 24) ? "call" : "branch", offset: offsetOf(word) }),
  run(m, word) {
    if (isSet(word, 24)) link(m);
    m.jump(m.constant(m.address + offsetOf(word)));
  },
  text: (word, address) => [isSet(word, 24) ? "bl" : "b", hex(address + offsetOf(word))],
};

export const callThumb: Omit<Format, "pattern"> = {
  traits: () => ({ cycles: 3, flow: "call" }),
  run(m, word) {
    link(m);
    m.exchange(m.constant(m.address + offsetOf(word) + 2 * bits(word, 24, 1) + 1));
  },
  text: (word, address) => ["blx", hex(address + offsetOf(word) + 2 * bits(word, 24, 1))],
};

export const branchToRegister: Omit<Format, "pattern"> = {
  traits: (word) => ({ cycles: 3, reads: maskAt(word, 0), flow: isSet(word, 5) ? "call" : "jump" }),
  run(m, word) {
    const target = m.register(at(word, 0));
    if (isSet(word, 5)) link(m);
    m.exchange(target);
  },
  text: (word) => [isSet(word, 5) ? "blx" : "bx", namesAt(word, 0)],
};

/** The CPSR without its T bit. */
function statusOf<Value>(m: Datapath<Value>): Value {
  const sign = m.constant(1 << 31);
  const n = m.and(m.field(N), sign);
  const z = m.shl(m.equal(m.field(Z), m.constant(0)), m.constant(30));
  const c = m.shl(m.field(C), m.constant(29));
  const v = m.shr(m.and(m.field(V), sign), m.constant(3));
  return m.or(m.or(m.or(n, z), m.or(c, v)), m.or(m.shl(m.field(Q), m.constant(27)), m.field(CONTROL)));
}

/** Sets N, Z, C and V from the top of a status word. */
function setConditionFlags<Value>(m: Datapath<Value>, status: Value): void {
  m.setField(N, status);
  m.setField(Z, m.and(m.xor(status, m.constant(-1)), m.constant(1 << 30)));
  m.setField(C, m.and(m.shr(status, m.constant(29)), m.constant(1)));
  m.setField(V, m.shl(status, m.constant(3)));
}

function setFlags<Value>(m: Datapath<Value>, status: Value): void {
  setConditionFlags(m, status);
  m.setField(Q, m.and(m.shr(status, m.constant(27)), m.constant(1)));
}

const statusName = (word: number) => (isSet(word, 22) ? "spsr" : "cpsr");

export const readStatus: Omit<Format, "pattern"> = {
  traits: () => ({ cycles: 2 }),
  run: (m, word) => m.set(at(word, 12), isSet(word, 22) ? m.field(SPSR) : statusOf(m)),
  text: (word) => ["mrs", `${namesAt(word, 12)}, ${statusName(word)}`],
};

const CONTROL_FIELD = 16;
const FLAGS_FIELD = 19;

export const writeStatus: Omit<Format, "pattern"> = {
  traits: (word, costs) => ({
    cycles: bits(word, 16, 3) === 0 ? costs.setFlags : costs.setControl,
    reads: isSet(word, 25) ? 0 : maskAt(word, 0),
    flow: isSet(word, CONTROL_FIELD) && !isSet(word, 22) ? "control" : "next",
  }),
  run(m, word) {
    const value = isSet(word, 25) ? m.constant(rotatedImmediate(word)) : m.register(at(word, 0));
    if (isSet(word, 22)) {
      const mask = (isSet(word, CONTROL_FIELD) ? 0xff : 0) | (isSet(word, FLAGS_FIELD) ? 0xf8000000 : 0);
      m.setField(SPSR, m.or(m.and(m.field(SPSR), m.constant(~mask)), m.and(value, m.constant(mask))));
      return;
    }
    if (isSet(word, FLAGS_FIELD)) setFlags(m, value);
    if (!isSet(word, CONTROL_FIELD)) return;
    const isUser = m.equal(m.and(m.field(CONTROL), m.constant(MODE_BITS)), m.constant(Mode.user));
    const control = m.or(m.and(value, m.constant(0xff & ~THUMB_BIT)), m.constant(Mode.user));
    m.setControl(m.select(isUser, m.field(CONTROL), control));
  },
  text(word) {
    const fields = [..."cxsf"].filter((_, index) => isSet(word, 16 + index)).join("");
    const value = isSet(word, 25) ? immediateText(rotatedImmediate(word)) : namesAt(word, 0);
    return ["msr", `${statusName(word)}_${fields}, ${value}`];
  },
};

export const coprocessor: Omit<Format, "pattern"> = {
  traits: (word, costs) =>
    isSet(word, 20)
      ? { cycles: costs.coprocessor, pending: loaded(at(word, 12), 1), flow: "system" }
      : { cycles: costs.coprocessor, reads: maskAt(word, 12), flow: "system" },
  runSystem(m, word) {
    const target = at(word, 12);
    if ((m.field(CONTROL) & MODE_BITS) === Mode.user) m.raise("undefined");
    else if (!isSet(word, 20))
      m.writeCoprocessor(at(word, 16), at(word, 0), bits(word, 5, 3), m.register(target));
    else if (target === PC) setConditionFlags(m, m.readCoprocessor(at(word, 16), bits(word, 5, 3)));
    else m.set(target, m.readCoprocessor(at(word, 16), bits(word, 5, 3)));
  },
  text: (word) => [
    isSet(word, 20) ? "mrc" : "mcr",
    `p15, ${bits(word, 21, 3)}, ${namesAt(word, 12)}, c${at(word, 16)}, c${at(word, 0)}, ${bits(word, 5, 3)}`,
  ],
};

function trap(exception: Exception, text: Format["text"]): Omit<Format, "pattern"> {
  return {
    traits: (_, costs) => ({ cycles: costs.exception, flow: "system" }),
    runSystem: (m) => m.raise(exception),
    text,
  };
}

export const softwareInterrupt = trap("swi", (word) => ["svc", immediateText(word & 0xffffff)]);
export const breakpoint = trap("prefetch abort", (word) => [
  "bkpt",
  immediateText((bits(word, 8, 12) << 4) | at(word, 0)),
]);
export const undefinedInstruction = trap("undefined", (word) => ["undefined", hex(word)]);
