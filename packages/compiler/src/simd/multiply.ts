import { type Code, constantOf, fits, type Instruction, type Range } from "./code.ts";

/** An integer, with what is known of its value. */
export interface Factor {
  bits: Instruction;
  range: Range;
}

/** Exact where it matters: a product beyond 2^53 fits no lane either way. */
export function productRange(a: Range, b: Range): Range {
  const corners = [a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]];
  return [Math.min(...corners), Math.max(...corners)];
}

/**
 * The low 32 bits of the exact product of two integers, shifted right. Vector units multiply 32 bits
 * cheaply and 64 dearly, so this takes the shortest way that the factors' ranges make exact.
 */
export function multiply(
  code: Code,
  first: Factor,
  second: Factor,
  shift: number,
  nearest: boolean,
): Instruction {
  const [x, y] = isKnown(first) ? [second, first] : [first, second];
  const [a, afterA] = withoutTwos(code, x, shift);
  const [b, rest] = withoutTwos(code, y, afterA);
  if (rest === 0) return code.bits("mul", a.bits, b.bits);
  const half = nearest ? 2 ** (rest - 1) : 0;
  return (
    narrow(code, a, b, rest, half) ??
    (code.has("sar", a.bits, rest) ? undefined : byHalves(code, a, b, rest, half)) ??
    split(code, a, b, rest, half) ??
    split(code, b, a, rest, half) ??
    // The upper half of a 64-bit product needs no shift.
    (shift === 32 ? wide(code, x, y, shift, nearest) : wide(code, a, b, rest, nearest))
  );
}

function isKnown({ range }: Factor): boolean {
  return range[0] === range[1];
}

export function known(code: Code, value: number): Factor {
  return { bits: code.constant("i32", value), range: [value, value] };
}

/** Cancels the powers of two in a constant against the shift. */
function withoutTwos(code: Code, factor: Factor, shift: number): [Factor, number] {
  if (!isKnown(factor)) return [factor, shift];
  let [value, rest] = [factor.range[0], shift];
  for (; rest > 0 && value % 2 === 0; rest--) value /= 2;
  return [known(code, value), rest];
}

/** One multiply, where all possible products lie within 2^32 of each other. */
function narrow(code: Code, a: Factor, b: Factor, shift: number, half: number): Instruction | undefined {
  const [least, most] = productRange(a.range, b.range);
  const range: Range = [least + half, most + half];
  if (shift >= 32 || Math.max(-least, most) > 2 ** 52) return undefined;
  const base = fits(range, "i32") || fits(range, "u32") ? 0 : Math.floor(range[0] / 2 ** shift);
  if (range[1] - base * 2 ** shift >= 2 ** 32) return undefined;
  const product = code.bits("add", code.bits("mul", a.bits, b.bits), half - base * 2 ** shift);
  return code.bits("add", code.bits(fits(range, "i32") ? "sar" : "shr", product, shift), base);
}

/** For a small constant: one instruction takes the upper half of `a` and multiplies it. */
function byHalves(code: Code, a: Factor, b: Factor, shift: number, half: number): Instruction | undefined {
  const upperFactor = b.range[0] * 2 ** (16 - shift);
  if (!isKnown(b) || shift > 16 || Math.abs(upperFactor) >= 2 ** 15 || !fits(a.range, "i32"))
    return undefined;
  const low = narrow(code, { bits: code.bits("and", a.bits, 0xffff), range: [0, 0xffff] }, b, shift, half);
  return low && code.bits("add", code.bits("dotHigh", a.bits, upperFactor), low);
}

/** Two multiplies: of the upper and the lower bits of `a`. */
function split(code: Code, a: Factor, b: Factor, shift: number, half: number): Instruction | undefined {
  const at = Math.min(shift, 16);
  const [base, offset] = rebased(code, a, at);
  const lower: Factor = { bits: code.bits("and", base, 2 ** at - 1), range: [0, 2 ** at - 1] };
  const low = narrow(code, lower, b, at, at === shift ? half : 0);
  if (low === undefined) return undefined;
  const upper = code.bits("add", code.bits(fits(a.range, "i32") ? "sar" : "shr", base, at), offset);
  const sum = code.bits("add", code.bits("mul", upper, b.bits), low);
  if (at === shift) return sum;
  const [least, most] = productRange(a.range, b.range).map((product) => Math.floor(product / 2 ** at));
  return narrow(code, { bits: sum, range: [least, most] }, known(code, 1), shift - at, half / 2 ** at);
}

/**
 * `a` as a base plus a multiple of 2^at. Driving forces such as -v and -80 - v have the same lower bits,
 * so where -v is split already, the others can use its parts.
 */
function rebased(code: Code, { bits, range }: Factor, at: number): [base: Instruction, multiple: number] {
  const from = bits.op === "sub" && bits.type === "i32" ? constantOf(bits.args[0]) : undefined;
  if (from === undefined || from % 2 ** at !== 0 || !fits([range[0] - from, range[1] - from], "i32"))
    return [bits, 0];
  const negated = code.bits("sub", code.constant("i32", 0), bits.args[1]);
  return fits(range, "i32") && code.has("sar", negated, at) ? [negated, from / 2 ** at] : [bits, 0];
}

/** A 64-bit product. There is none of a signed and an unsigned number, so that one needs a correction. */
function wide(code: Code, a: Factor, b: Factor, shift: number, nearest: boolean): Instruction {
  const isUnsigned = a.range[0] >= 0 && b.range[0] >= 0;
  const product = code.make(
    isUnsigned ? "mulWideUnsigned" : "mulWide",
    "i32",
    [a.bits, b.bits],
    shift,
    nearest,
  );
  const [large, other] = fits(a.range, "i32") ? [b, a] : [a, b];
  if (isUnsigned || fits(large.range, "i32")) return product;
  const missing = code.bits("shl", other.bits, 32 - shift);
  const isAlwaysLarge = large.range[0] >= 2 ** 31;
  return code.bits(
    "add",
    product,
    isAlwaysLarge ? missing : code.bits("and", missing, code.bits("sar", large.bits, 31)),
  );
}
