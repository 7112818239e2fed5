import { FLOAT_BITS, isFloat, type NodeType, type RuleOp } from "../graph.ts";
import type { Instruction } from "./code.ts";

/** What instructions read besides their operands: expressions for two addresses, and the form of the entries. */
export interface Surroundings {
  neuron: string;
  /** Added to `neuron`, for the second of two vectors that are worked on together. */
  offset: number;
  ring: string;
  exactWeights: boolean;
  constant(type: NodeType, value: number): string;
}

const lanesOf = (words: number[]) =>
  words.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte)).join(" ");
const shuffle = (words: number[], x: string, y: string) => `(i8x16.shuffle ${lanesOf(words)} ${x} ${y})`;

function shapeOf(type: NodeType): string {
  return type === "f32" ? "f32x4" : type === "f64" ? "f64x2" : "i32x4";
}

/** The two words that repeat through a constant vector. Floats are written as their bits, which text cannot round. */
export function constantWords(type: NodeType, value: number): number[] {
  const floats = type === "f32" ? Float32Array.of(value, value) : Float64Array.of(value);
  const word = type === "mask" ? -value : value;
  return isFloat(type) ? [...new Int32Array(floats.buffer)] : [word | 0, word | 0];
}

export function vectorConstant(type: NodeType, value: number): string {
  const [low, high] = constantWords(type, value);
  return `(v128.const i32x4 ${low} ${high} ${low} ${high})`;
}

/** The WebAssembly text of an instruction, given that of its operands, which may be repeated. */
export function instructionText(instruction: Instruction, [x, y, z]: string[], around: Surroundings): string {
  const { op, type, n, args } = instruction;
  const shape = shapeOf(op === "lt" || op === "le" || op === "eq" ? args[0].type : type);
  const signedness = shape === "i32x4" ? (n ? "_u" : "_s") : "";
  switch (op) {
    case "constant":
      return around.constant(type, n);
    case "load":
      return `(v128.load offset=${n + around.offset} ${around.neuron})`;
    case "ring":
      return ringEntries(type, around);
    case "lookup":
      return lookup(type, n, x, around);
    case "add":
    case "sub":
    case "mul":
    case "eq":
      return `(${shape}.${op} ${x} ${y})`;
    case "div":
      return isFloat(type) ? `(${shape}.div ${x} ${y})` : quotient(instruction, x, y, around);
    case "min":
    case "max":
      return `(${shape}.${isFloat(type) ? "p" : ""}${op}${signedness} ${x} ${y})`;
    case "lt":
    case "le":
      return `(${shape}.${op}${signedness} ${x} ${y})`;
    case "and":
    case "or":
    case "xor":
      return `(v128.${op} ${x} ${y})`;
    case "not":
      return `(v128.not ${x})`;
    case "select":
      return `(v128.bitselect ${y} ${z} ${x})`;
    case "shl":
    case "shr":
    case "sar":
      return `(i32x4.${{ shl: "shl", shr: "shr_u", sar: "shr_s" }[op]} ${x} (i32.const ${n}))`;
    case "dotHigh":
      return `(i32x4.dot_i16x8_s ${x} ${around.constant("i32", n << 16)})`;
    case "mulWide":
    case "mulWideUnsigned":
      return wideProduct(instruction, x, y);
    case "abs":
    case "floor":
    case "sqrt":
      return `(${shape}.${op} ${x})`;
    case "toInt":
      return `(i32x4.trunc_sat_f32x4_s ${x})`;
    case "toFloat":
      return type === "f32" ? `(f32x4.convert_i32x4_s ${x})` : smallIntegerAsFloat("f64", x, 0, around);
    case "exp":
      return [0, 1, 2, 3].reduce(
        (vector, lane) =>
          `(i32x4.replace_lane ${lane} ${vector} (call $exp (i32x4.extract_lane ${lane} ${x})))`,
        x,
      );
    case "pow2":
    case "exponent":
    case "mantissa":
      return floatField(op, type as "f32" | "f64", x, around);
    default:
      throw new Error(`only rules use ${op satisfies RuleOp}, and they are not vector code`);
  }
}

function ringEntries(type: NodeType, { ring, exactWeights }: Surroundings): string {
  if (exactWeights) return `(v128.load ${ring})`;
  if (type === "f64")
    return `(f64x2.convert_low_i32x4_s (i32x4.extend_low_i16x8_u (v128.load32_zero ${ring})))`;
  return type === "f32" ? `(f32x4.convert_i32x4_s (v128.load16x4_u ${ring}))` : `(v128.load16x4_u ${ring})`;
}

/** A float index is whole, so adding 2^fraction leaves it in the low bits. */
function lookup(type: NodeType, offset: number, index: string, around: Surroundings): string {
  const words = isFloat(type)
    ? `(${shapeOf(type)}.add ${index} ${around.constant(type, 2 ** FLOAT_BITS[type].fraction)})`
    : index;
  const [bits, lanes] = type === "f64" ? [64, [0, 1]] : [32, [0, 1, 2, 3]];
  const address = (lane: number) =>
    `(i32.add (global.get $tables) (i32.mul (i16x8.extract_lane_u ${(lane * bits) / 16} ${words}) (i32.const ${bits / 8})))`;
  return lanes
    .slice(1)
    .reduce(
      (vector, lane) => `(v128.load${bits}_lane offset=${offset} ${lane} ${address(lane)} ${vector})`,
      `(v128.load${bits}_zero offset=${offset} ${address(0)})`,
    );
}

function quotient({ n, nearest }: Instruction, x: string, y: string, around: Surroundings): string {
  const [low, high] = [(v: string) => v, (v: string) => shuffle([2, 3, 2, 3], v, v)].map((half) => {
    const [a, b] = [x, y].map((v) => `(f64x2.convert_low_i32x4_s ${half(v)})`);
    const exact = `(f64x2.div (f64x2.mul ${a} ${around.constant("f64", 2 ** n)}) ${b})`;
    const raised = nearest ? `(f64x2.add ${exact} ${around.constant("f64", 0.5)})` : exact;
    return `(i32x4.trunc_sat_f64x2_s_zero (f64x2.floor ${raised}))`;
  });
  return shuffle([0, 1, 4, 5], low, high);
}

function wideProduct({ op, n, nearest }: Instruction, x: string, y: string): string {
  const [low, high] = ["low", "high"].map((half) => {
    const exact = `(i64x2.extmul_${half}_i32x4_${op === "mulWide" ? "s" : "u"} ${x} ${y})`;
    const raised = nearest
      ? `(i64x2.add ${exact} (v128.const i64x2 ${2 ** (n - 1)} ${2 ** (n - 1)}))`
      : exact;
    return n === 32 ? raised : `(i64x2.shr_u ${raised} (i32.const ${n}))`;
  });
  return shuffle(n === 32 ? [1, 3, 5, 7] : [0, 2, 4, 6], low, high);
}

/** The integer in each lane's low bits, less `bias`. */
function smallIntegerAsFloat(type: "f32" | "f64", x: string, bias: number, around: Surroundings): string {
  const carrier = 2 ** FLOAT_BITS[type].fraction;
  return `(${shapeOf(type)}.sub (v128.or ${x} ${around.constant(type, carrier)}) ${around.constant(type, carrier + bias)})`;
}

function floatField(
  op: "pow2" | "exponent" | "mantissa",
  type: "f32" | "f64",
  x: string,
  around: Surroundings,
) {
  const { fraction, bias } = FLOAT_BITS[type];
  const integers = type === "f32" ? "i32x4" : "i64x2";
  if (op === "pow2") return `(${integers}.shl ${x} (i32.const ${fraction}))`;
  if (op === "exponent")
    return smallIntegerAsFloat(type, `(${integers}.shr_u ${x} (i32.const ${fraction}))`, bias, around);
  // Infinity has all the exponent's bits set and no others.
  return `(v128.or (v128.andnot ${x} ${around.constant(type, Number.POSITIVE_INFINITY)}) ${around.constant(type, 1)})`;
}
