import type { Datapath } from "./datapath.ts";
import { C, N, V, Z } from "./fields.ts";

export const ALWAYS = 14;
export const CONDITION_NAMES = "eq ne cs cc mi pl vs vc hi ls ge lt gt le ".split(" ");

/** 1 if the flags meet a condition other than `ALWAYS`, and else 0. */
export function holds<Value>(m: Datapath<Value>, condition: number): Value {
  const zero = m.constant(0);
  const isOdd = (condition & 1) === 1;
  const not = (value: Value) => m.equal(value, zero);
  switch (condition >> 1) {
    case 0:
      return isOdd ? not(not(m.field(Z))) : not(m.field(Z));
    case 1:
      return isOdd ? not(m.field(C)) : m.field(C);
    case 2:
    case 3: {
      const isSet = m.less(m.field(condition < 6 ? N : V), zero);
      return isOdd ? not(isSet) : isSet;
    }
    case 4: {
      const isHigher = m.and(m.field(C), m.below(zero, m.field(Z)));
      return isOdd ? not(isHigher) : isHigher;
    }
    default: {
      const isLess = m.less(m.xor(m.field(N), m.field(V)), zero);
      const fails = condition < 12 ? isLess : m.or(isLess, not(m.field(Z)));
      return isOdd ? fails : not(fails);
    }
  }
}
