import type { Expression } from "@vspin/cells";
import type { Node, Op } from "../../graph.ts";
import type { Builder } from "../../lower/builder.ts";
import type { RuleFormat } from "../formats.ts";
import { numberOf } from "./variables.ts";

export type Call = Expression & { name: string; operands: Expression[] };

/** What differs between the timing rule's equations and the weight rule's. */
export interface Vocabulary {
  format: RuleFormat;
  /** Any name but a parameter's or a constant's. */
  read(name: string): Node;
  /** A function of this rule's own, or undefined for any other. */
  call?(node: Call, expressions: RuleExpressions): Node | undefined;
}

/** Those whose result can lie between two steps, and so is floored in fixed point. */
const INEXACT: Record<string, Op> = {
  "*": "mul",
  "/": "div",
  "**": "hostPow",
  exp: "hostExp",
  log: "hostLog",
  sqrt: "sqrt",
};
const EXACT: Record<string, Op> = {
  "+": "add",
  "-": "sub",
  "<": "lt",
  "<=": "le",
  "==": "eq",
  abs: "abs",
  floor: "floor",
  min: "minimum",
  max: "maximum",
};

/**
 * Turns a rule's expressions into f64 nodes. Unlike a cell's, none is worked out beforehand or rewritten, because
 * each product is floored to the rule's own steps.
 */
export class RuleExpressions {
  private readonly b: Builder;
  private readonly vocabulary: Vocabulary;

  constructor(builder: Builder, vocabulary: Vocabulary) {
    this.b = builder;
    this.vocabulary = vocabulary;
  }

  /** An f64, or the mask of a condition. */
  lower(node: Expression): Node {
    const { format, read, call } = this.vocabulary;
    if (node.kind === "number") return this.b.constant("f64", format.held(node.value));
    if (node.kind === "name") {
      const constant = format.values.get(node.name);
      return constant === undefined
        ? read(node.name)
        : this.b.constant("f64", format.held(constant, node.name));
    }
    if (node.kind === "operator") return this.operate(node.operator, node.operands);
    return call?.(node, this) ?? this.operate(node.name, node.operands);
  }

  number(node: Expression): Node {
    return numberOf(this.b, this.lower(node));
  }

  mask(node: Expression): Node {
    const value = this.lower(node);
    return value.type === "mask" ? value : this.b.of("not", this.b.of("eq", value, 0));
  }

  private operate(name: string, operands: Expression[]): Node {
    const { b } = this;
    const [x, y, z] = operands;
    if (name === "?:") return b.of("select", this.mask(x), this.number(y), this.number(z));
    if (name === "!") return b.of("not", this.mask(x));
    if (name === "&&" || name === "||") return b.of(name === "&&" ? "and" : "or", this.mask(x), this.mask(y));
    const values = operands.map((operand) => this.number(operand));
    if (name === "neg") return b.of("mul", values[0], -1);
    if (name === "!=") return b.of("not", b.of("eq", ...values));
    if (name === ">" || name === ">=") return b.of(name === ">" ? "lt" : "le", values[1], values[0]);
    return name in EXACT ? b.of(EXACT[name], ...values) : this.floored(b.of(INEXACT[name], ...values));
  }

  private floored(node: Node): Node {
    const { b } = this;
    const steps = this.vocabulary.format.stepsPerUnit;
    return steps === null ? node : b.of("mul", b.of("floor", b.of("mul", node, steps)), 1 / steps);
  }
}
