import { type Code, i32, Op } from "./wasm.ts";

/** A constant, or code that leaves one word on the stack and has no effects. */
export type Value = number | Code;

export function code(value: Value): Code {
  return typeof value === "number" ? i32(value) : value;
}

const binary = (a: Value, b: Value, op: number): Code => [code(a), code(b), op];

/** The arithmetic of a datapath whose values are code. It folds only what finds the address of a literal. */
export class Expressions {
  constant(value: number): Value {
    return value | 0;
  }

  add(a: Value, b: Value): Value {
    if (typeof a === "number" && typeof b === "number") return (a + b) | 0;
    return b === 0 ? a : binary(a, b, Op.add);
  }

  sub(a: Value, b: Value): Value {
    return typeof b === "number" ? this.add(a, -b | 0) : binary(a, b, Op.sub);
  }

  mul(a: Value, b: Value): Value {
    return binary(a, b, Op.mul);
  }

  mulHigh(a: Value, b: Value, isSigned: boolean): Value {
    const extend = isSigned ? Op.extendS : Op.extendU;
    return [code(a), extend, code(b), extend, Op.mul64, Op.high64];
  }

  and(a: Value, b: Value): Value {
    return binary(a, b, Op.and);
  }

  or(a: Value, b: Value): Value {
    return binary(a, b, Op.or);
  }

  xor(a: Value, b: Value): Value {
    return binary(a, b, Op.xor);
  }

  shl(a: Value, count: Value): Value {
    return binary(a, count, Op.shl);
  }

  shr(a: Value, count: Value): Value {
    return binary(a, count, Op.shrU);
  }

  sar(a: Value, count: Value): Value {
    return binary(a, count, Op.shrS);
  }

  ror(a: Value, count: Value): Value {
    return binary(a, count, Op.rotr);
  }

  clz(a: Value): Value {
    return [code(a), Op.clz];
  }

  equal(a: Value, b: Value): Value {
    return b === 0 ? [code(a), Op.eqz] : binary(a, b, Op.eq);
  }

  below(a: Value, b: Value): Value {
    return binary(a, b, Op.ltU);
  }

  less(a: Value, b: Value): Value {
    return binary(a, b, Op.ltS);
  }

  select(condition: Value, ifSo: Value, ifNot: Value): Value {
    return [code(ifSo), code(ifNot), code(condition), Op.select];
  }
}
