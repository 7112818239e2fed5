import type { Datapath } from "./datapath.ts";
import {
  at,
  bits,
  type Format,
  type InstructionCosts,
  isSet,
  maskAt,
  namesAt,
  PC,
  registerName,
  SP,
  type Traits,
} from "./format.ts";
import { loaded } from "./interlock.ts";
import { storedRegister } from "./transfer.ts";

function listOf(word: number): number[] {
  const list: number[] = [];
  for (let rest = word & 0xffff; rest !== 0; rest &= rest - 1) list.push(31 - Math.clz32(rest & -rest));
  return list;
}

/** The lowest register is at the lowest address, whichever way the base moves. */
function lowestAddress<Value>(m: Datapath<Value>, word: number, count: number): Value {
  const offset = isSet(word, 23) ? 4 * bits(word, 24, 1) : 4 * (1 - bits(word, 24, 1) - count);
  return m.keep(m.add(m.register(at(word, 16)), m.constant(offset)));
}

function writeBack<Value>(m: Datapath<Value>, word: number, count: number): void {
  const base = at(word, 16);
  if (!isSet(word, 21) || base === PC) return;
  m.set(base, m.add(m.register(base), m.constant(isSet(word, 23) ? 4 * count : -4 * count)));
}

function traits(word: number, costs: InstructionCosts): Traits {
  const list = listOf(word);
  const count = list.length;
  const reads = maskAt(word, 16);
  if (!isSet(word, 20))
    return { cycles: count > 1 ? count : costs.storeOneMultiple, reads: reads | (1 << list[0]) };
  if (isSet(word, PC)) return { cycles: count + 4, reads, flow: "jump" };
  return count > 1 ? { cycles: count, reads, pending: loaded(list[count - 1], 1) } : { cycles: 2, reads };
}

function text(word: number): [string, string] {
  const list = `{${listOf(word).map(registerName).join(", ")}}${isSet(word, 22) ? "^" : ""}`;
  const name = (isSet(word, 20) ? "ldm" : "stm") + ["da", "ia", "db", "ib"][bits(word, 23, 2)];
  if (at(word, 16) === SP && isSet(word, 21) && (name === "ldmia" || name === "stmdb"))
    return [name === "ldmia" ? "pop" : "push", list];
  return [name, `${namesAt(word, 16)}${isSet(word, 21) ? "!" : ""}, ${list}`];
}

export const multiple: Omit<Format, "pattern"> = {
  traits,
  text,
  run(m, word) {
    const list = listOf(word);
    const address = lowestAddress(m, word, list.length);
    if (!isSet(word, 20)) {
      m.storeWords(
        address,
        list.map((index) => storedRegister(m, index)),
      );
      writeBack(m, word, list.length);
      return;
    }
    const values = m.loadWords(address, list.length);
    writeBack(m, word, list.length);
    for (let place = 0; place < list.length; place++) {
      if (list[place] !== PC) m.set(list[place], values[place]);
      else if (isSet(word, 22)) m.resume(values[place]);
      else m.exchange(values[place]);
    }
  },
};

/** The form that reaches the user mode's registers from another mode. */
export const userMultiple: Omit<Format, "pattern"> = {
  traits: (word, costs) => ({ ...traits(word, costs), flow: "system" }),
  text,
  runSystem(m, word) {
    const list = listOf(word);
    const address = lowestAddress(m, word, list.length);
    if (isSet(word, 20)) {
      for (const [place, value] of m.loadWords(address, list.length).entries())
        m.setUserRegister(list[place], value);
    } else {
      m.storeWords(
        address,
        list.map((index) => (index === PC ? storedRegister(m, PC) : m.userRegister(index))),
      );
    }
    writeBack(m, word, list.length);
  },
};
