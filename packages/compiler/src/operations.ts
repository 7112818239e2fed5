import { roundHalfEven } from "@vspin/base";
import { FIXED_EXP, fixedExp } from "@vspin/cells";
import { INTEGER_RANGES } from "./formats.ts";
import { exponentCarrier, isFloat, type Node } from "./graph.ts";

type Operation = Omit<Node, "id" | "args">;

const bits = new DataView(new ArrayBuffer(8));

/** Works out every node into `values`, by id. `read` gives those that come from memory; `index` is their operand. */
export function computeAll(
  nodes: Node[],
  values: Float64Array,
  read: (node: Node, index: number) => number,
): void {
  const operand = ({ args }: Node, i: number) => (i < args.length ? values[args[i].id] : 0);
  for (const node of nodes) {
    const { id, op } = node;
    if (op === "constant") values[id] = node.n;
    else if (op === "load" || op === "ring" || op === "lookup" || op === "entry")
      values[id] = read(node, operand(node, 0));
    else values[id] = compute(node, operand(node, 0), operand(node, 1), operand(node, 2));
  }
}

/** The result of an operation that reads no memory, on stored numbers. A mask is 1 or 0. */
export function compute(node: Operation, a: number, b: number, c: number): number {
  if (node.type === "f32") return Math.fround(unbounded(node, a, b, c));
  if (node.type === "f64" || node.type === "mask") return unbounded(node, a, b, c);
  const value = node.op === "mul" ? lowWordOfProduct(node, a, b) : unbounded(node, a, b, c);
  if (node.op === "div" || node.op === "toInt" || node.op === "exp") {
    const [lowest, highest] = INTEGER_RANGES.i32;
    return Math.min(Math.max(value, lowest), highest) | 0;
  }
  return node.type === "i32" ? value | 0 : value >>> 0;
}

/** The result before it is fitted into the node's type. */
export function unbounded(node: Operation, a: number, b: number, c: number): number {
  const half = node.nearest ? 0.5 : 0;
  switch (node.op) {
    case "add":
      return a + b;
    case "sub":
      return a - b;
    case "mul":
      return isFloat(node.type) ? a * b : Math.floor((a * b) / 2 ** node.n + half);
    case "div":
      // A dividend of 46 bits leaves doubles enough room to round the quotient exactly.
      return isFloat(node.type) ? a / b : Math.floor((a * 2 ** node.n) / b + half);
    case "min":
    case "max":
      // Unlike Math.min and Math.max, these keep their first operand if either is NaN, as vector units do.
      return (node.op === "min" ? b < a : a < b) ? b : a;
    case "lt":
      return Number(a < b);
    case "le":
      return Number(a <= b);
    case "eq":
      return Number(a === b);
    case "and":
      return a & b;
    case "or":
      return a | b;
    case "xor":
      return a ^ b;
    case "not":
      return 1 - a;
    case "select":
      return a ? b : c;
    case "shl":
      return a << node.n;
    case "shr":
      return a >>> node.n;
    case "toFloat":
      return a;
    case "toInt":
      return Math.trunc(a);
    case "exp":
      if (a > FIXED_EXP.highest) return Math.exp(a / 2 ** 15) * 2 ** 15;
      return a < FIXED_EXP.lowest ? 0 : Number(fixedExp(a) >> 17n);
    case "abs":
    case "floor":
    case "sqrt":
      return Math[node.op](a);
    case "pow2":
      return 2 ** (a - exponentCarrier(node.type as "f32" | "f64"));
    case "exponent":
      bits.setFloat64(0, a);
      return (bits.getUint16(0) >> 4) - 1023;
    case "mantissa":
      bits.setFloat64(0, a);
      bits.setUint16(0, (bits.getUint16(0) & 0xf) | 0x3ff0);
      return bits.getFloat64(0);
    case "hostExp":
      return Math.exp(a);
    case "hostLog":
      return Math.log(a);
    case "hostPow":
      return a ** b;
    case "minimum":
      return Math.min(a, b);
    case "maximum":
      return Math.max(a, b);
    case "round":
      // From 2^52 on, adding a half would itself round.
      return Number.isInteger(a) ? a : roundHalfEven(a);
    default:
      return node.n;
  }
}

function lowWordOfProduct(node: Operation, a: number, b: number): number {
  if (Math.abs(a * b) < 2 ** 52) return unbounded(node, a, b, 0);
  const shift = BigInt(node.n);
  const half = node.nearest ? (1n << shift) >> 1n : 0n;
  return Number(BigInt.asIntN(32, (BigInt(a) * BigInt(b) + half) >> shift));
}
