import { FLOAT_BITS, isFloat, type NodeType, type RuleOp } from "../graph.ts";
import type { Instruction } from "../simd/code.ts";
import { constantWords } from "../simd/instructions.ts";

const SIGNS = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  and: "&",
  or: "|",
  xor: "^",
  lt: "<",
  le: "<=",
  eq: "==",
};

/** The vector of `prelude.ts` that has these lanes. Integers are unsigned, so that they wrap. */
const vectorOf = (type: NodeType): string => (type === "f32" ? "F" : type === "f64" ? "D" : "U");

export function constantText(type: NodeType, value: number): string {
  const [low, high] = constantWords(type, value).map((word) => (word >>> 0).toString(16).padStart(8, "0"));
  return `all(0x${high}${low})`;
}

function binary(op: keyof typeof SIGNS, vector: string, x: string, y: string): string {
  return `(U)((${vector})${x} ${SIGNS[op]} (${vector})${y})`;
}

/** The integer in each lane's low bits, less `bias`. */
function smallIntegerAsFloat(type: "f32" | "f64", x: string, bias: number): string {
  const carrier = 2 ** FLOAT_BITS[type].fraction;
  return binary(
    "sub",
    vectorOf(type),
    `(${x} | ${constantText(type, carrier)})`,
    constantText(type, carrier + bias),
  );
}

function floatField(op: "abs" | "pow2" | "exponent" | "mantissa", type: "f32" | "f64", x: string): string {
  const { fraction, bias } = FLOAT_BITS[type];
  const bits = `(${type === "f32" ? "U" : "W"})${x}`;
  if (op === "abs") return `${x} & ~${constantText(type, -0)}`;
  if (op === "pow2") return `(U)(${bits} << ${fraction})`;
  if (op === "exponent") return smallIntegerAsFloat(type, `(U)(${bits} >> ${fraction})`, bias);
  return `(${x} & ~${constantText(type, Infinity)}) | ${constantText(type, 1)}`;
}

function ringEntries(type: NodeType, exactWeights: boolean): string {
  if (exactWeights) return "*(U *)ring";
  if (type === "f64") return "entries_f64(ring)";
  return type === "f32" ? "(U)__builtin_convertvector((I)entries(ring), F)" : "entries(ring)";
}

/** The C of an instruction, given the names of its operands. Its neurons lie `offset` bytes after `at`. */
export function instructionText(
  instruction: Instruction,
  [x, y, z]: string[],
  { offset, exactWeights }: { offset: number; exactWeights: boolean },
): string {
  const { op, type, n, args, nearest } = instruction;
  switch (op) {
    case "constant":
      return constantText(type, n);
    case "load":
      return `*(U *)(at + ${n + offset})`;
    case "ring":
      return ringEntries(type, exactWeights);
    case "lookup": {
      // A float index is whole, so adding 2^fraction leaves it in the low bits.
      const index = isFloat(type)
        ? binary("add", vectorOf(type), x, constantText(type, 2 ** FLOAT_BITS[type].fraction))
        : x;
      return `lookup${type === "f64" ? "_f64" : ""}(tables + ${n}, ${index})`;
    }
    case "div":
      return isFloat(type)
        ? binary(op, vectorOf(type), x, y)
        : `quotient(${x}, ${y}, 0x1p${n}, ${nearest ? 0.5 : 0})`;
    case "add":
    case "sub":
    case "mul":
      return binary(op, vectorOf(type), x, y);
    case "and":
    case "or":
    case "xor":
      return binary(op, "U", x, y);
    case "lt":
    case "le":
    case "eq":
      return binary(op, isFloat(args[0].type) || n ? vectorOf(args[0].type) : "I", x, y);
    case "min":
    case "max":
      return `${op}_${isFloat(type) ? type : n ? "u32" : "i32"}(${x}, ${y})`;
    case "not":
      return `~${x}`;
    case "select":
      return `choose(${x}, ${y}, ${z})`;
    case "shl":
    case "shr":
      return `${x} ${op === "shl" ? "<<" : ">>"} ${n & 31}`;
    case "sar":
      return `(U)((I)${x} >> ${n & 31})`;
    case "dotHigh":
      return `dot_high(${x}, ${constantText("i32", n << 16)})`;
    case "mulWide":
    case "mulWideUnsigned":
      return `WIDE(even_${op === "mulWide" ? "" : "un"}signed, ${x}, ${y}, ${n}, ${nearest ? 2 ** (n - 1) : 0}ull)`;
    case "floor":
    case "sqrt":
      return `${op}_${type}(${x}, ${x})`;
    case "toInt":
      return `to_int(${x})`;
    case "toFloat":
      return type === "f32" ? `(U)__builtin_convertvector((I)${x}, F)` : smallIntegerAsFloat("f64", x, 0);
    case "exp":
      return `fixed_exp(tables, ${x})`;
    case "abs":
    case "pow2":
    case "exponent":
    case "mantissa":
      return floatField(op, type as "f32" | "f64", x);
    default:
      throw new Error(`only rules use ${op satisfies RuleOp}, and they are not vector code`);
  }
}
