import { INTEGER_RANGES } from "../formats.ts";
import { isFloat, type Node, type NodeType, type Op } from "../graph.ts";
import { compute } from "../operations.ts";

/**
 * The graph's operations and three that only vector code has: `sar` shifts right with the sign, `dotHigh`
 * multiplies the signed upper 16 bits by n, and `mulWide` is `mul` on two signed or two unsigned numbers.
 * Here an integer `mul` never shifts.
 */
export type Instruction = Node<Op | "sar" | "dotHigh" | "mulWide" | "mulWideUnsigned">;

/** The least and greatest value of an integer. */
export type Range = readonly [low: number, high: number];

const FOLDED = new Set<string>(
  "add sub mul div min max lt le eq and or not xor shl shr abs floor sqrt".split(" "),
);

export function constantOf(x: Instruction): number | undefined {
  return x.op === "constant" ? x.n : undefined;
}

export function fits([low, high]: Range, type: NodeType): boolean {
  const [lowest, highest] = INTEGER_RANGES[type === "u32" ? "u32" : "i32"];
  return low >= lowest && high <= highest;
}

/** Straight-line vector code. Equal instructions are made once, and simplified in ways that change no bit. */
export class Code {
  private readonly made = new Map<string, Instruction>();

  constant(type: NodeType, value: number): Instruction {
    return this.intern(
      "constant",
      type,
      [],
      type === "i32" ? value | 0 : type === "u32" ? value >>> 0 : value,
    );
  }

  /** An operation on the bits of integers, for which it does not matter whether they are signed. */
  bits(op: Instruction["op"], x: Instruction, y: Instruction | number): Instruction {
    if (typeof y !== "number") return this.make(op, "i32", [x, y]);
    const isShift = op === "shl" || op === "shr" || op === "sar" || op === "dotHigh";
    return isShift ? this.make(op, "i32", [x], y) : this.make(op, "i32", [x, this.constant("i32", y)]);
  }

  has(op: Instruction["op"], x: Instruction, n: number): boolean {
    return this.made.has(keyOf(op, "i32", [x], n, false));
  }

  make(op: Instruction["op"], type: NodeType, operands: Instruction[], n = 0, nearest = false): Instruction {
    const commutes = op === "add" || op === "mul" || op === "and" || op === "or";
    const args = commutes && operands[0].op === "constant" ? operands.toReversed() : operands;
    const [a, b] = args.map(constantOf);
    if (op === "sar" && a !== undefined) return this.constant(type, a >> n);
    if (FOLDED.has(op) && args.every((arg) => arg.op === "constant")) {
      return this.constant(type, compute({ op: op as Op, type, n, nearest }, a ?? 0, b ?? 0, 0));
    }
    if (op === "select" && (a !== undefined || args[1] === args[2])) return args[a ? 1 : 2];
    if (op === "select" && args[0].op === "not")
      return this.make(op, type, [args[0].args[0], args[2], args[1]]);
    const simpler = isFloat(type)
      ? this.simplerFloat(op, type, args)
      : this.simplerInteger(op, type, args, n);
    return simpler ?? this.intern(op, type, args, n, nearest);
  }

  private simplerFloat(
    op: Instruction["op"],
    type: NodeType,
    [x, y]: Instruction[],
  ): Instruction | undefined {
    const factor = y && constantOf(y);
    if (op === "mul" && factor === 1) return x;
    if (op === "add" && y.op === "mul" && constantOf(y.args[1]) === -1)
      return this.make("sub", type, [x, y.args[0]]);
    const halvings = op === "div" && factor ? Math.log2(Math.abs(factor)) : Number.NaN;
    if (factor && Math.abs(halvings) < 100 && 2 ** Math.round(halvings) === Math.abs(factor)) {
      return this.make("mul", type, [x, this.constant(type, 1 / factor)]);
    }
    return undefined;
  }

  private simplerInteger(op: Instruction["op"], type: NodeType, [x, y]: Instruction[], n: number) {
    const k = y && constantOf(y);
    if (op === "shl" || op === "shr" || op === "sar") {
      if (n === 0) return x;
      return x.op === op && x.n + n < 32 ? this.make(op, type, x.args, x.n + n) : undefined;
    }
    if (op === "not" && x.op === "not") return x.args[0];
    // Vector units compare signed integers with "greater than" only.
    if (op === "le" && n === 0 && x.type === "i32" && y.type === "i32") {
      const least = constantOf(x);
      if (least !== undefined && least > -(2 ** 31))
        return this.make("lt", type, [this.constant("i32", least - 1), y]);
      return this.make("not", type, [this.make("lt", type, [y, x])]);
    }
    if (op === "sub" && k !== undefined) return this.make("add", type, [x, this.constant(type, -k)]);
    if (op === "add" && y.op === "sub" && constantOf(y.args[0]) === 0)
      return this.make("sub", type, [x, y.args[1]]);
    if (k === undefined || type === "mask") return undefined;
    if (op === "add") {
      const inner = x.op === "add" ? constantOf(x.args[1]) : undefined;
      if (inner !== undefined) return this.make(op, type, [x.args[0], this.constant(type, inner + k)]);
      return k === 0 ? x : undefined;
    }
    if (op !== "mul") return undefined;
    if (k === 0) return this.constant(type, 0);
    if (k === -1) return this.make("sub", type, [this.constant(type, 0), x]);
    return k > 0 && (k & (k - 1)) === 0
      ? this.make("shl", type, [x], Math.clz32(1) - Math.clz32(k))
      : undefined;
  }

  private intern(op: Instruction["op"], type: NodeType, args: Instruction[], n: number, nearest = false) {
    const key = keyOf(op, type, args, n, nearest);
    const instruction = this.made.get(key) ?? { id: this.made.size, op, type, args, n, nearest };
    this.made.set(key, instruction);
    return instruction;
  }
}

function keyOf(op: string, type: NodeType, args: Instruction[], n: number, nearest: boolean): string {
  return `${op} ${type} ${args.map(({ id }) => id)} ${Object.is(n, -0) ? "-0" : n} ${nearest}`;
}
