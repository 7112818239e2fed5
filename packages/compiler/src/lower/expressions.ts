import { DOUBLE_FUNCTIONS, type Expression, evaluate, type Operator, type Table } from "@vspin/cells";
import type { Node } from "../graph.ts";
import type { Column } from "../types.ts";
import type { Builder } from "./builder.ts";
import { type Computed, type Numbers, ordered, type Value } from "./numbers.ts";

/** Powers up to this are repeated products. */
const LONGEST_PRODUCT = 16;

/** What the names in expressions stand for. */
export interface Environment {
  read(name: string): Value;
  bind(name: string, value: Value): void;
  table(name: string): (Table & Column) | undefined;
  /** The next word of the neuron's random stream. */
  draw(): Node;
}

/** Turns expressions into nodes, in the order in which they are written. */
export class Expressions {
  private readonly b: Builder;
  private readonly numbers: Numbers;
  private readonly environment: Environment;

  constructor(builder: Builder, numbers: Numbers, environment: Environment) {
    this.b = builder;
    this.numbers = numbers;
    this.environment = environment;
  }

  lower(node: Expression): Value {
    if (node.kind === "number") return { literal: node.value };
    if (node.kind === "name") return this.environment.read(node.name);
    if (node.kind === "operator" && node.operator === "?:") return this.conditional(node);
    const values = node.operands.map((operand) => this.lower(operand));
    if (node.kind === "apply") {
      for (const [i, name] of node.names.entries()) this.environment.bind(name, values[i]);
      return this.lower(node.body);
    }
    this.b.expression = node;
    if (
      (node.kind === "operator" || DOUBLE_FUNCTIONS.has(node.name)) &&
      values.every((x) => "literal" in x)
    ) {
      const operands = values.map(({ literal }): Expression => ({ kind: "number", value: literal, at: 0 }));
      return { literal: evaluate({ ...node, operands }, () => 0) };
    }
    if (node.kind === "operator") return this.operate(node.operator, values[0], values[1]);
    const table = this.environment.table(node.name);
    return table ? this.lookUp(table, values[0], node.kind === "call") : this.call(node.name, values);
  }

  select(mask: Node, x: Value, y: Value): Computed {
    if (isMask(x) && isMask(y)) return truth(this.b.of("select", mask, x.node, y.node));
    const [a, b] = this.numbers.alike(ordered(x), ordered(y));
    return { node: this.b.of("select", mask, a.node, b.node), format: a.format };
  }

  private conditional(node: Extract<Expression, { kind: "operator" }>): Value {
    const [test, first, second] = node.operands;
    const mask = this.numbers.mask(this.lower(test));
    const x = this.b.where(mask, () => this.lower(first));
    const y = this.b.where(this.b.of("not", mask), () => this.lower(second));
    this.b.expression = node;
    return this.select(mask, x, y);
  }

  private operate(operator: Operator, x: Value, y: Value): Value {
    const { b, numbers } = this;
    switch (operator) {
      case "+":
        if (isZero(x) || isZero(y)) return this.number(isZero(x) ? y : x);
        return numbers.sum("add", x, y);
      case "-":
        return numbers.sum("sub", x, y);
      case "neg":
        return numbers.multiply(x, { literal: -1 });
      case "*":
        return numbers.multiply(x, y);
      case "/":
        return numbers.divide(x, y);
      case "**":
        return this.power(x, y);
      case "!":
        return truth(b.of("not", numbers.mask(x)));
      case "&&":
      case "||":
        return truth(b.of(operator === "&&" ? "and" : "or", numbers.mask(x), numbers.mask(y)));
      case "!=":
        return truth(b.of("not", this.compare("eq", x, y).node));
      case "==":
        return this.compare("eq", x, y);
      case "<":
      case "<=":
        return this.compare(operator === "<" ? "lt" : "le", x, y);
      default:
        return this.compare(operator === ">" ? "lt" : "le", y, x);
    }
  }

  private number(x: Value): Value {
    return isMask(x) ? this.numbers.convert(x, "integer") : x;
  }

  private compare(op: "lt" | "le" | "eq" | "min" | "max", x: Value, y: Value): Computed {
    const [a, b] = this.numbers.alike(ordered(x), ordered(y));
    const node = this.b.of(op, a.node, b.node);
    return node.type === "mask" ? truth(node) : { node, format: a.format };
  }

  private power(x: Value, y: Value): Value {
    const { numbers } = this;
    if (!("literal" in y) || !Number.isInteger(y.literal) || Math.abs(y.literal) > LONGEST_PRODUCT) {
      return numbers.function("exp", numbers.multiply(y, numbers.function("log", x)));
    }
    if (y.literal === 0) return { literal: 1 };
    let product = x;
    for (let i = 1; i < Math.abs(y.literal); i++) product = numbers.multiply(product, x);
    return y.literal < 0 ? numbers.divide({ literal: 1 }, product) : product;
  }

  private call(name: string, [x, y]: Value[]): Value {
    const { numbers, environment } = this;
    const negate = (value: Value) => numbers.multiply(value, { literal: -1 });
    if (name === "uniform") return numbers.uniform(environment.draw());
    if (name === "normal") return numbers.normal(environment.draw(), environment.draw());
    if (name === "truncated") return { ...x, rounding: "truncate" };
    if (name === "min" || name === "max") return this.compare(name, x, y);
    if (name === "ceil") return negate(numbers.function("floor", negate(x)));
    return numbers.function(name as "exp" | "log" | "sqrt" | "abs" | "floor", x);
  }

  /** Positions beyond either end, and NaN, are held at an end. */
  private lookUp(table: Table & Column, at: Value, interpolated: boolean): Computed {
    const { b, numbers } = this;
    const entry = (index: Computed, next: number): Computed => {
      const offset = table.offset + next * (table.type === "f64" ? 8 : 4);
      return { node: b.node("lookup", table.type, [index.node], offset), format: table.format };
    };
    const isWhole = !interpolated && "format" in at && at.format === "integer";
    const inside = this.compare("max", { literal: 0 }, numbers.convert(at, isWhole ? "integer" : "s16.15"));
    const position = this.compare("min", inside, { literal: table.size - 1 });
    if (!interpolated) return entry(numbers.index(position), 0);
    const index = this.compare("min", numbers.index(position), { literal: table.size - 2 });
    return numbers.interpolate(entry(index, 0), entry(index, 1), numbers.sum("sub", position, index));
  }
}

/** As a number, a condition is the integer 1 or 0. */
function truth(node: Node): Computed {
  return { node, format: "integer" };
}

function isMask(x: Value): x is Computed {
  return "node" in x && x.node.type === "mask";
}

function isZero(x: Value): boolean {
  return "literal" in x && x.literal === 0;
}
