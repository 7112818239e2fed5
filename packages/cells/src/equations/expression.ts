import { InputError } from "@vspin/base";

/** A parsed expression. `at` is the node's position in the text, from 0. */
export type Expression =
  | { kind: "number"; value: number; at: number }
  | { kind: "name"; name: string; at: number }
  /** One operand for `neg` and `!`, three for `?:`, else two. */
  | { kind: "operator"; operator: Operator; operands: Expression[]; at: number }
  /** `name(a, b)` and `name[a]`. */
  | { kind: "call" | "index"; name: string; operands: Expression[]; at: number }
  /** A call of a model's own function, with its body: `names` stand for the operands there. */
  | { kind: "apply"; name: string; names: string[]; operands: Expression[]; body: Expression; at: number };

export const BINARY_OPERATORS = [
  "+",
  "-",
  "*",
  "/",
  "**",
  "<",
  "<=",
  ">",
  ">=",
  "==",
  "!=",
  "&&",
  "||",
] as const;
export type Operator = (typeof BINARY_OPERATORS)[number] | "neg" | "!" | "?:";

/** The text of an equation, and where the user wrote it. */
export interface Source {
  text: string;
  place: string;
}

const SHOWN_AROUND = 45;

/** An error that quotes the equation and points at position `at` in it. */
export function equationError(source: Source, at: number, problem: string): InputError {
  const from = Math.max(0, at - SHOWN_AROUND);
  const to = from + 2 * SHOWN_AROUND;
  const lead = from > 0 ? "..." : "";
  const excerpt = source.text.slice(from, to).replace(/[^\x20-\x7e\u00a1-\u2027]/g, " ");
  const tail = to < source.text.length ? "..." : "";
  const pointer = `${" ".repeat(lead.length + at - from)}^`;
  return new InputError(source.place, `${problem}\n    ${lead}${excerpt}${tail}\n    ${pointer}`);
}

/** Calls `visit` for a node and all below it, the bodies of functions included. */
export function walk(node: Expression, visit: (node: Expression) => void): void {
  visit(node);
  if ("operands" in node) for (const operand of node.operands) walk(operand, visit);
  if (node.kind === "apply") walk(node.body, visit);
}

export function drawsRandom(node: Expression): boolean {
  let draws = false;
  walk(node, (part) => {
    draws ||= part.kind === "call" && (part.name === "uniform" || part.name === "normal");
  });
  return draws;
}

/** The expression as text, with every inner operation in brackets. */
export function printExpression(node: Expression): string {
  if (node.kind === "number") return String(node.value);
  if (node.kind === "name") return node.name;
  if (node.kind !== "operator") {
    const list = node.operands.map(printExpression).join(", ");
    return node.kind === "index" ? `${node.name}[${list}]` : `${node.name}(${list})`;
  }
  const [a, b, c] = node.operands.map((operand) =>
    operand.kind === "operator" ? `(${printExpression(operand)})` : printExpression(operand),
  );
  if (node.operator === "?:") return `${a} ? ${b} : ${c}`;
  if (node.operator === "neg") return `-${a}`;
  return node.operator === "!" ? `!${a}` : `${a} ${node.operator} ${b}`;
}

/** Makers of nodes for equations that are derived from the user's. */
export const term = {
  number: (value: number): Expression => ({ kind: "number", value, at: 0 }),
  name: (name: string): Expression => ({ kind: "name", name, at: 0 }),
  of: (operator: Operator, ...operands: Expression[]): Expression => ({
    kind: "operator",
    operator,
    operands,
    at: 0,
  }),
  call: (name: string, ...operands: Expression[]): Expression => ({ kind: "call", name, operands, at: 0 }),
  sum: (terms: Expression[]): Expression =>
    terms.length === 0 ? term.number(0) : terms.reduce((a, b) => term.of("+", a, b)),
};
