import type { Graph, Node, Op } from "../graph.ts";
import { type Block, type Branch, branchesOf } from "./branches.ts";

/** Code for what a graph reads and writes outside itself. */
export interface Surroundings {
  /** Leaves the variable's value. */
  load(offset: number): string;
  /** Takes the variable's value from the stack. */
  store(offset: number): string;
  /** `index` is an i32 that may be read more than once. */
  entry(table: number, index: string): string;
}

type Type = "f64" | "i32";

/** What the module must import for `hostExp`, `hostLog` and `hostPow`. */
export const HOST_FUNCTIONS = { exp: Math.exp, log: Math.log, pow: Math.pow };
export const HOST_IMPORTS = Object.entries(HOST_FUNCTIONS)
  .map(
    ([name, { length }]) =>
      `(import "host" "${name}" (func $${name} (param${" f64".repeat(length)}) (result f64)))`,
  )
  .join("\n");

/** By the type of the first operand. These are the operations that rules use; cells' are in `simd/`. */
const INSTRUCTIONS: Record<Type, Partial<Record<Op, string>>> = {
  f64: {
    ...Object.fromEntries(
      ["add", "sub", "mul", "div", "lt", "le", "eq", "abs", "floor", "sqrt"].map((op) => [op, `f64.${op}`]),
    ),
    minimum: "f64.min",
    maximum: "f64.max",
    round: "f64.nearest",
    toInt: "i32.trunc_sat_f64_s",
    hostExp: "call $exp",
    hostLog: "call $log",
    hostPow: "call $pow",
  },
  i32: {
    ...Object.fromEntries(["add", "sub", "mul", "and", "or", "xor"].map((op) => [op, `i32.${op}`])),
    not: "i32.eqz",
    toFloat: "f64.convert_i32_s",
  },
};

export function f64(value: number): string {
  if (Number.isFinite(value)) return `(f64.const ${value})`;
  return `(f64.const ${Number.isNaN(value) ? "nan" : `${value < 0 ? "-" : ""}inf`})`;
}

const typeOf = (node: Node): Type => (node.type === "f64" ? "f64" : "i32");
/** Loads can be read at any time, since a graph stores nothing until its end. */
const isImmediate = (node: Node) => node.op === "constant" || node.op === "load";

/** Writes graphs as WebAssembly text that works on one value at a time. Its graphs share their locals. */
export class ScalarWriter {
  private readonly surroundings: Surroundings;
  private readonly made = { f64: 0, i32: 0 };
  private readonly free: Record<Type, string[]> = { f64: [], i32: [] };
  private readonly locals = new Map<Node, string>();
  private readonly readsLeft = new Map<Node, number>();

  constructor(surroundings: Surroundings) {
    this.surroundings = surroundings;
  }

  write(graph: Graph): string {
    const top = branchesOf(graph);
    for (const node of [...readsIn(top), ...graph.stores.map(({ node }) => node)])
      this.readsLeft.set(node, (this.readsLeft.get(node) ?? 0) + 1);
    const body = this.block(top);
    const values = graph.stores.map(({ node }) => this.read(node));
    const stores = graph.stores.map(({ offset }) => this.surroundings.store(offset)).reverse();
    return [body, ...values, ...stores].join("\n");
  }

  /** Of the locals that the graphs so far need. */
  declarations(): string {
    return Object.entries(this.made)
      .flatMap(([type, count]) => Array.from({ length: count }, (_, i) => `(local $${type}_${i} ${type})`))
      .join(" ");
  }

  private block({ steps }: Block): string {
    return steps
      .map((step) => {
        if ("arms" in step) return this.branch(step);
        if (isImmediate(step)) return "";
        const value = this.operation(step);
        return `(local.set ${this.claim(step)} ${value})\n`;
      })
      .join("");
  }

  private branch({ mask, selects, arms }: Branch): string {
    const test = this.read(mask);
    const targets = selects.map((node) => this.claim(node));
    const [then, otherwise] = arms.map(
      (arm, side) =>
        this.block(arm) +
        selects.map(({ args }, i) => `(local.set ${targets[i]} ${this.read(args[1 + side])})`).join(""),
    );
    return `(if ${test} (then ${then}) (else ${otherwise}))\n`;
  }

  private operation({ op, args, n }: Node): string {
    const operands = args.map((operand) => this.read(operand)).join(" ");
    if (op === "entry") return this.surroundings.entry(n, operands);
    if (op === "shr") return `(i32.shr_u ${operands} (i32.const ${n}))`;
    if (op === "toFloat" && args[0].type === "u32") return `(f64.convert_i32_u ${operands})`;
    const instruction = INSTRUCTIONS[typeOf(args[0])][op];
    if (instruction === undefined || n !== 0)
      throw new Error(`no scalar instruction for ${op} on ${args[0].type}`);
    return `(${instruction} ${operands})`;
  }

  private claim(node: Node): string {
    const type = typeOf(node);
    const local = this.free[type].pop() ?? `$${type}_${this.made[type]++}`;
    this.locals.set(node, local);
    return local;
  }

  /** A local is free again after its last read, so that the longest rule stays within a function's limit. */
  private read(node: Node): string {
    if (node.op === "load") return this.surroundings.load(node.n);
    if (node.op === "constant") return node.type === "f64" ? f64(node.n) : `(i32.const ${node.n | 0})`;
    const local = this.locals.get(node) as string;
    const left = (this.readsLeft.get(node) as number) - 1;
    this.readsLeft.set(node, left);
    if (left === 0) this.free[typeOf(node)].push(local);
    return `(local.get ${local})`;
  }
}

function readsIn({ steps }: Block): Node[] {
  return steps.flatMap((step) =>
    "arms" in step
      ? [step.mask, ...step.arms.flatMap(readsIn), ...step.selects.flatMap(({ args }) => args.slice(1))]
      : step.args,
  );
}
