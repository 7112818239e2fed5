import type { Format, Rounding } from "@vspin/cells";
import { type Encoding, encode, encodingOf } from "../formats.ts";
import type { Node } from "../graph.ts";
import type { KernelPlan } from "../types.ts";
import type { Builder } from "./builder.ts";

/** A number in an equation, which takes its format from its use. */
interface Literal {
  literal: number;
  rounding?: Rounding["constants"];
}

export interface Computed {
  node: Node;
  format: Format;
  /** A u0.32 that came from a subtraction may be negative, and has then wrapped: this gives it as s16.15. */
  signed?: () => Computed;
  /** Where such a value is a plain difference, the mask of those that are negative. */
  negative?: () => Node;
}

export type Value = Literal | Computed;

/** A number in an equation, and what the format made of it. */
export interface StoredLiteral {
  value: number;
  equation: string;
  encoding: Encoding;
  /** NaN if the format cannot hold it. */
  stored: number;
}

/** What fixed and floating point have in common. */
export abstract class Numbers {
  readonly literals: StoredLiteral[] = [];
  protected readonly plan: KernelPlan;
  protected readonly b: Builder;

  constructor(plan: KernelPlan, builder: Builder) {
    this.plan = plan;
    this.b = builder;
  }

  abstract multiply(x: Value, y: Value): Computed;
  abstract divide(x: Value, y: Value): Computed;
  abstract function(name: "exp" | "log" | "sqrt" | "abs" | "floor", x: Value): Computed;
  abstract uniform(word: Node): Computed;
  abstract normal(first: Node, second: Node): Computed;
  /** A ring-buffer entry as a weight. */
  abstract weight(shift: number): Computed;
  /** The entry `fraction` of the way from `low` to `high`. */
  abstract interpolate(low: Computed, high: Computed, fraction: Computed): Computed;
  /** The whole part of a position that is not negative, as `lookup` takes it. */
  abstract index(position: Computed): Computed;
  protected abstract reformat(x: Computed, format: Format): Computed;

  convert(x: Value, format: Format): Computed {
    const encoding = encodingOf(this.plan, format);
    if ("literal" in x) {
      const stored = encode(x.literal, encoding, x.rounding ?? this.b.rounding.constants);
      this.literals.push({ value: x.literal, equation: this.b.origin.equation, encoding, stored });
      return { node: this.b.constant(encoding.type, stored || 0), format };
    }
    if (x.node.type !== "mask") return x.format === format ? x : this.reformat(x, format);
    const [one, zero] = [1, 0].map((literal) => this.convert({ literal }, format).node);
    return { node: this.b.of("select", x.node, one, zero), format };
  }

  mask(x: Value): Node {
    if ("literal" in x) return this.b.constant("mask", Number(x.literal !== 0));
    return x.node.type === "mask" ? x.node : this.b.of("not", this.b.of("eq", x.node, 0));
  }

  /** Both in the format in which they are added or compared. */
  alike(x: Value, y: Value): [Computed, Computed] {
    const format = commonFormat(x, y);
    return [this.convert(x, format), this.convert(y, format)];
  }

  sum(op: "add" | "sub", x: Value, y: Value): Computed {
    const [a, b] = this.alike(x, y);
    return this.result(this.b.of(op, a.node, b.node), a.format);
  }

  /** The value of the present expression. */
  protected result(node: Node, format: Format): Computed {
    return { node: this.b.watch(node, encodingOf(this.plan, format).unit), format };
  }
}

/** A value that can be compared: one that may have wrapped gives way to its signed form. */
export function ordered(x: Value): Value {
  return "signed" in x && x.signed ? x.signed() : x;
}

export function commonFormat(x: Value, y: Value): Format {
  if ("literal" in x) return "literal" in y ? "s16.15" : commonFormat(y, x);
  if ("literal" in y) {
    if (x.format === "integer" && !Number.isInteger(y.literal)) return "s16.15";
    return x.format === "u0.32" && !(y.literal >= 0 && y.literal <= 1) ? "s16.15" : x.format;
  }
  if (x.format === y.format) return x.format;
  // The left side decides, so that neither `g += 1` loses bits nor `v += weight` loses range.
  return x.format === "weight" ? "weight" : "s16.15";
}
