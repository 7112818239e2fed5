import jsep from "jsep";
import { BINARY_OPERATORS, type Expression, equationError, type Source } from "./expression.ts";

const LONGEST_EQUATION = 1000;
const ALLOWED = "An equation has numbers, names, + - * / **, comparisons, && || !, a ? b : c and calls.";

/** `name = value`, `dname/dt = value` or `if (condition) name = value`. `x += y` is read as `x = x + y`. */
export interface Statement {
  target: string;
  /** The target's position in the text. */
  at: number;
  derivative: boolean;
  value: Expression;
  condition?: Expression;
}

/** Parses text that is one expression. Names and calls are left for the caller to check. */
export function parseExpression(source: Source): Expression {
  checkLength(source);
  return parseRange(source, 0, source.text.length);
}

/** Parses text that is one assignment. */
export function parseStatement(source: Source): Statement {
  checkLength(source);
  const { condition, end } = parseCondition(source);
  const head = /^(\s*)(?:d([\w$]+)\s*\/\s*dt\s*|([A-Za-z$][\w$]*)\s*([-+*/])?)=(?!=)/.exec(
    source.text.slice(end),
  );
  if (head === null) {
    throw equationError(source, end, 'expected an assignment such as "v = v + 1" or "dv/dt = -v / tau".');
  }
  const [matched, indent, differentiated, assigned, operator] = head;
  const target = differentiated ?? assigned;
  const at = end + indent.length + (differentiated ? 1 : 0);
  let value = parseRange(source, end + matched.length, source.text.length);
  if (operator !== undefined) {
    const operands: Expression[] = [{ kind: "name", name: target, at }, value];
    value = { kind: "operator", operator: operator as "+" | "-" | "*" | "/", operands, at };
  }
  return { target, at, derivative: differentiated !== undefined, value, condition };
}

function checkLength(source: Source): void {
  if (source.text.length <= LONGEST_EQUATION) return;
  const problem = `an equation may have ${LONGEST_EQUATION} characters. Split this one by naming its parts.`;
  throw equationError(source, LONGEST_EQUATION, problem);
}

function parseCondition(source: Source): { condition?: Expression; end: number } {
  const start = /^\s*if\s*\(/.exec(source.text)?.[0].length;
  if (start === undefined) return { end: 0 };
  for (let at = start, depth = 1; at < source.text.length; at++) {
    depth += bracketStep(source.text[at]);
    if (depth === 0) return { condition: parseRange(source, start, at), end: at + 1 };
  }
  throw equationError(source, start - 1, "this bracket is never closed.");
}

function bracketStep(character: string): number {
  return Number(character === "(") - Number(character === ")");
}

function parseRange(source: Source, from: number, to: number): Expression {
  const text = source.text.slice(from, to);
  const stray = /[^\w$\s.+\-*/<>=!&|?:,()[\]]/.exec(text);
  if (stray !== null) {
    const cure = stray[0] === "^" ? "Write a power as x ** 2." : ALLOWED;
    throw equationError(source, from + stray.index, `unexpected ${JSON.stringify(stray[0])}. ${cure}`);
  }
  let tree: jsep.Expression;
  try {
    tree = jsep(text);
  } catch (error) {
    const { index = 0, description = "Brackets are nested too deeply" } = error as JsepError;
    const problem = `${description[0].toLowerCase()}${description.slice(1).trimEnd()}.`;
    throw equationError(source, from + Math.min(index, text.length), problem);
  }
  return new Reader(source, from).read(tree);
}

interface JsepError {
  index?: number;
  description?: string;
}

/** jsep keeps no positions, so this finds each token again while it visits the tree from left to right. */
class Reader {
  private readonly source: Source;
  private cursor: number;

  constructor(source: Source, cursor: number) {
    this.source = source;
    this.cursor = cursor;
  }

  read(tree: jsep.Expression): Expression {
    const node = tree as jsep.CoreExpression;
    switch (node.type) {
      case "Literal":
        return this.literal(node);
      case "Identifier":
        return { kind: "name", name: node.name, at: this.find(node.name) };
      case "UnaryExpression":
        return this.unary(node);
      case "BinaryExpression":
        return this.binary(node);
      case "ConditionalExpression": {
        const operands = [node.test, node.consequent, node.alternate].map((part) => this.read(part));
        return { kind: "operator", operator: "?:", operands, at: operands[0].at };
      }
      case "CallExpression":
        return this.call("call", node.callee, node.arguments);
      case "MemberExpression":
        if (node.computed) return this.call("index", node.object, [node.property]);
        this.read(node.object);
        throw this.error(`unexpected ".". ${ALLOWED}`);
      case "Compound":
        if (node.body.length === 0) throw this.error("expected an expression here.");
        this.read(node.body[0]);
        throw this.error("expected an operator here, such as * for a product.");
      default:
        throw this.error(`cannot read this. ${ALLOWED}`);
    }
  }

  private literal(node: jsep.Literal): Expression {
    const at = this.find(node.raw);
    const value = typeof node.value === "boolean" ? Number(node.value) : node.value;
    if (typeof value === "number" && Number.isFinite(value)) return { kind: "number", value, at };
    throw equationError(this.source, at, "expected a finite number.");
  }

  private unary(node: jsep.UnaryExpression): Expression {
    const at = this.find(node.operator);
    const operand = this.read(node.argument);
    if (node.operator === "+") return operand;
    return { kind: "operator", operator: node.operator === "-" ? "neg" : "!", operands: [operand], at };
  }

  private binary(node: jsep.BinaryExpression): Expression {
    const left = this.read(node.left);
    const at = this.find(node.operator);
    const operator = BINARY_OPERATORS.find((known) => known === node.operator);
    if (operator === undefined)
      throw equationError(this.source, at, `unexpected "${node.operator}". ${ALLOWED}`);
    const right = this.read(node.right);
    // jsep reads -x ** 2 as (-x) ** 2; mathematics and Python read it as -(x ** 2).
    if (
      operator === "**" &&
      left.kind === "operator" &&
      left.operator === "neg" &&
      !this.closes(left.at, at)
    ) {
      return { ...left, operands: [{ kind: "operator", operator, operands: [left.operands[0], right], at }] };
    }
    return { kind: "operator", operator, operands: [left, right], at };
  }

  private call(kind: "call" | "index", callee: jsep.Expression, operands: jsep.Expression[]): Expression {
    const head = this.read(callee);
    if (head.kind !== "name") throw this.error("expected an operator here, such as * for a product.");
    return { kind, name: head.name, operands: operands.map((operand) => this.read(operand)), at: head.at };
  }

  /** Whether a bracket that was opened before `from` closes before `to`. */
  private closes(from: number, to: number): boolean {
    return [...this.source.text.slice(from, to)].reduce((depth, next) => depth + bracketStep(next), 0) < 0;
  }

  private find(token: string): number {
    const at = Math.max(this.cursor, this.source.text.indexOf(token, this.cursor));
    this.cursor = at + token.length;
    return at;
  }

  private error(problem: string): Error {
    const skipped = /^[\s)\]]*/.exec(this.source.text.slice(this.cursor))?.[0].length ?? 0;
    return equationError(this.source, this.cursor + skipped, problem);
  }
}
