import type { Expression, Operator, RuleStatement } from "@vspin/cells";
import type { RuleFormat } from "./formats.ts";

type Call = Expression & { name: string; operands: Expression[] };
type Action = Extract<RuleStatement, { action: unknown }>;

const COMPARISONS: Partial<Record<Operator, string>> = {
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
  "==": "eq",
  "!=": "ne",
};

export function f64(value: number): string {
  if (Number.isFinite(value)) return `(f64.const ${value})`;
  return `(f64.const ${Number.isNaN(value) ? "nan" : `${value < 0 ? "-" : ""}inf`})`;
}

/** What differs between the timing rule's equations and the weight rule's. */
export interface Vocabulary {
  format: RuleFormat;
  /** The f64 local that stands for a name. */
  local(name: string): string;
  /** What becomes of a value that is assigned to a name. */
  assigned?(name: string, value: string): string;
  /** Code for a function of this rule's own, or undefined for any other. */
  call?(node: Call, emitter: EquationEmitter): string | undefined;
  act?(statement: Action, emitter: EquationEmitter): string;
}

/** Turns checked equations into WebAssembly text. */
export class EquationEmitter {
  private readonly vocabulary: Vocabulary;

  constructor(vocabulary: Vocabulary) {
    this.vocabulary = vocabulary;
  }

  statements(statements: RuleStatement[]): string {
    return statements.map((statement) => this.statement(statement)).join("\n");
  }

  /** Code that leaves an f64. */
  value(node: Expression): string {
    const { format, local, call } = this.vocabulary;
    if (node.kind === "number") return f64(format.held(node.value));
    if (node.kind === "name") {
      const constant = format.values.get(node.name);
      return constant === undefined
        ? `(local.get ${local(node.name)})`
        : f64(format.held(constant, node.name));
    }
    if (node.kind === "operator") return this.operation(node);
    return call?.(node, this) ?? this.call(node);
  }

  private statement(statement: RuleStatement): string {
    const { local, act, assigned = (_, value) => value } = this.vocabulary;
    const code =
      "action" in statement
        ? (act?.(statement, this) ?? "")
        : `(local.set ${local(statement.target)} ${assigned(statement.target, this.value(statement.value))})`;
    return statement.condition ? `(if ${this.test(statement.condition)} (then ${code}))` : code;
  }

  private operation(node: Expression & { kind: "operator" }): string {
    const [a, b, c] = node.operands;
    const binary = (instruction: string) => `(${instruction} ${this.value(a)} ${this.value(b)})`;
    switch (node.operator) {
      case "+":
        return binary("f64.add");
      case "-":
        return binary("f64.sub");
      case "*":
        return this.floored(binary("f64.mul"));
      case "/":
        return this.floored(binary("f64.div"));
      case "**":
        return this.floored(binary("call $pow"));
      case "neg":
        return `(f64.neg ${this.value(a)})`;
      case "?:":
        return `(if (result f64) ${this.test(a)} (then ${this.value(b)}) (else ${this.value(c)}))`;
      default:
        return `(f64.convert_i32_s ${this.test(node)})`;
    }
  }

  private call({ name, operands }: Call): string {
    const values = operands.map((operand) => this.value(operand)).join(" ");
    if (name === "exp" || name === "log") return this.floored(`(call $${name} ${values})`);
    return name === "sqrt" ? this.floored(`(f64.sqrt ${values})`) : `(f64.${name} ${values})`;
  }

  /** Code that leaves an i32, 0 or 1. */
  private test(node: Expression): string {
    if (node.kind === "operator") {
      const [a, b] = node.operands;
      const comparison = COMPARISONS[node.operator];
      if (comparison) return `(f64.${comparison} ${this.value(a)} ${this.value(b)})`;
      if (node.operator === "&&") return `(i32.and ${this.test(a)} ${this.test(b)})`;
      if (node.operator === "||") return `(i32.or ${this.test(a)} ${this.test(b)})`;
      if (node.operator === "!") return `(i32.eqz ${this.test(a)})`;
    }
    return `(f64.ne ${this.value(node)} ${f64(0)})`;
  }

  private floored(code: string): string {
    const steps = this.vocabulary.format.stepsPerUnit;
    if (steps === null) return code;
    return `(f64.mul (f64.floor (f64.mul ${code} ${f64(steps)})) ${f64(1 / steps)})`;
  }
}
