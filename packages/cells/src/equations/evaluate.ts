import { roundHalfEven } from "@vspin/base";
import type { Expression, Operator } from "./expression.ts";
import { FIXED_EXP, fixedExp } from "./fixed-exp.ts";

const ONE = 2 ** 15;

const OPERATORS: Record<Operator, (a: number, b: number, c: number) => number | boolean> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "**": (a, b) => a ** b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "&&": (a, b) => a !== 0 && b !== 0,
  "||": (a, b) => a !== 0 || b !== 0,
  "!": (a) => a === 0,
  neg: (a) => -a,
  "?:": (a, b, c) => (a !== 0 ? b : c),
};

/** The functions of expressions that are worked out in doubles. A function's `length` is its operand count. */
export const DOUBLE_FUNCTIONS: ReadonlyMap<string, (...operands: number[]) => number> = new Map([
  ...(
    ["exp", "log", "sqrt", "abs", "min", "max", "floor", "ceil", "round", "sin", "cos", "tanh"] as const
  ).map((name): [string, (...operands: number[]) => number] => [name, Math[name]]),
  ["board_exp", boardExp],
  ["board_div", (a, b) => Math.floor((stored(a) * ONE) / stored(b)) / ONE],
  ["board_mul", (a, b) => Math.floor((stored(a) * stored(b)) / ONE) / ONE],
]);

/** A number as the host sends it to a core: raw s16.15. */
function stored(x: number): number {
  return roundHalfEven(x * ONE);
}

function boardExp(x: number): number {
  const raw = Math.min(Math.round(x * ONE), FIXED_EXP.highest);
  return raw >= FIXED_EXP.lowest ? Number(fixedExp(raw)) / 2 ** 32 : 0;
}

/** The value of a checked expression in doubles. Conditions count as 1 and 0. */
export function evaluate(
  node: Expression,
  named: (name: string) => number,
  tables?: ReadonlyMap<string, ArrayLike<number>>,
): number {
  if (node.kind === "number") return node.value;
  if (node.kind === "name") return named(node.name);
  const values = node.operands.map((operand) => evaluate(operand, named, tables));
  if (node.kind === "operator") return Number(OPERATORS[node.operator](values[0], values[1], values[2]));
  if (node.kind === "apply") {
    const inner = (name: string) => values[node.names.indexOf(name)] ?? named(name);
    return evaluate(node.body, inner, tables);
  }
  const table = tables?.get(node.name);
  if (table !== undefined) return lookUp(table, values[0], node.kind === "call");
  return DOUBLE_FUNCTIONS.get(node.name)?.(...values) ?? Number.NaN;
}

function lookUp(table: ArrayLike<number>, position: number, interpolated: boolean): number {
  const clamped = Math.min(Math.max(position, 0), table.length - 1);
  if (!interpolated) return table[Math.floor(clamped)] ?? Number.NaN;
  const index = Math.min(Math.floor(clamped), table.length - 2);
  return table[index] + (table[index + 1] - table[index]) * (clamped - index);
}
