import type { Format } from "@vspin/cells";
import { encodingOf, fractionBits, INTEGER_RANGES } from "../formats.ts";
import type { Node } from "../graph.ts";
import { log, normal } from "./elementary.ts";
import { type Computed, commonFormat, Numbers, ordered, type Value } from "./numbers.ts";

const ONE = 2 ** 15;

/** The board's fixed point: sums wrap, and products are exact before they are shifted. */
export class FixedNumbers extends Numbers {
  override sum(op: "add" | "sub", x: Value, y: Value): Computed {
    if (commonFormat(x, y) !== "u0.32") return super.sum(op, x, y);
    const [a, b] = this.alike(x, y);
    if (op === "add" && !a.signed && !b.signed) return super.sum(op, a, b);
    return {
      node: this.b.of(op, a.node, b.node),
      format: "u0.32",
      signed: () => super.sum(op, this.convert(x, "s16.15"), this.convert(y, "s16.15")),
      negative: a.signed || b.signed ? undefined : () => this.b.of("lt", a.node, b.node),
    };
  }

  multiply(x: Value, y: Value): Computed {
    let [a, b] = [this.factor(x, y), this.factor(y, x)];
    if (b.negative) [a, b] = a.negative ? [a, this.convert(b, "s16.15")] : [b, a];
    const format = productFormat(a.format, b.format);
    const product = this.product(a, b, format);
    if (!a.negative) return this.result(product, format);
    const signed = format === "u0.32" ? () => this.multiply(ordered(a), b) : undefined;
    return { node: product, format, signed };
  }

  divide(x: Value, y: Value): Computed {
    const format = "format" in x && x.format === "weight" ? "weight" : "s16.15";
    const args = [this.convert(x, format).node, this.convert(y, "s16.15").node];
    return this.result(this.b.node("div", "i32", args, 15, this.nearest), format);
  }

  function(name: "exp" | "log" | "sqrt" | "abs" | "floor", x: Value): Computed {
    const { node } = this.convert(x, "s16.15");
    if (name === "exp") return this.result(this.b.of("exp", node), "s16.15");
    if (name === "floor") return { node: this.b.of("and", node, -ONE), format: "s16.15" };
    if (name === "abs") return this.result(this.b.of("max", node, this.b.of("sub", 0, node)), "s16.15");
    // The board has no exact definition of these two that is known to us, so they pass through float32.
    const real = this.b.of("mul", this.b.node("toFloat", "f32", [node]), 1 / ONE);
    return this.fromFloat(name === "log" ? log(this.b, real) : this.b.of("sqrt", real));
  }

  uniform(word: Node): Computed {
    return { node: word, format: "u0.32" };
  }

  normal(first: Node, second: Node): Computed {
    return this.fromFloat(normal(this.b, first, second, "f32"));
  }

  weight(shift: number): Computed {
    return this.result(this.scale(this.b.node("ring", "i32", []), shift, "i32"), "weight");
  }

  interpolate(low: Computed, high: Computed, share: Computed): Computed {
    const step = this.product(this.sum("sub", high, low), share, low.format);
    return { node: this.b.of("add", low.node, step), format: low.format };
  }

  index({ node, format }: Computed): Computed {
    return { node: this.b.node("shr", "i32", [node], fractionBits(this.plan, format)), format: "integer" };
  }

  protected reformat(x: Computed, format: Format): Computed {
    if (x.signed) return this.convert(x.signed(), format);
    const shift = fractionBits(this.plan, format) - fractionBits(this.plan, x.format);
    if (format !== "u0.32") return this.result(this.scale(x.node, shift, "i32"), format);
    // 1 is the largest u0.32, as on the board; what lies beyond either end is reported and held there.
    const one = 2 ** fractionBits(this.plan, x.format);
    const scaled = this.b.where(this.b.of("not", this.b.of("eq", x.node, one)), () =>
      this.result(this.scale(x.node, shift, "u32"), format),
    );
    const positive = this.b.of("select", this.b.of("lt", x.node, 0), 0, scaled.node);
    return {
      node: this.b.of("select", this.b.of("lt", x.node, one), positive, INTEGER_RANGES.u32[1]),
      format,
    };
  }

  private get nearest(): boolean {
    return this.b.rounding.products === "nearest";
  }

  private factor(x: Value, other: Value): Computed {
    if ("literal" in x) {
      const isCount = Number.isInteger(x.literal) && "format" in other && other.format === "integer";
      return this.convert(x, isCount ? "integer" : "s16.15");
    }
    return this.convert(x, x.signed && !x.negative ? "s16.15" : x.format);
  }

  private product(a: Computed, b: Computed, format: Format): Node {
    const bits = (of: Format) => fractionBits(this.plan, of);
    const shift = bits(a.format) + bits(b.format) - bits(format);
    const { type } = encodingOf(this.plan, format);
    const product = this.b.node("mul", type, [a.node, b.node], shift, this.nearest);
    if (!a.negative) return product;
    // A negative difference has wrapped to 2^32 too much, which the product must lose again.
    const excess = this.b.of("select", a.negative(), this.b.node("shl", type, [b.node], 32 - shift), 0);
    return this.b.of("sub", product, excess);
  }

  /** Times 2^shift, which may be negative. */
  private scale(node: Node, shift: number, type: "i32" | "u32"): Node {
    const factor = this.b.constant("u32", shift < 32 ? 2 ** Math.max(shift, 0) : 0);
    return this.b.node("mul", type, [node, factor], Math.max(-shift, 0), this.nearest);
  }

  private fromFloat(real: Node): Computed {
    const rounded = this.b.of("floor", this.b.of("add", this.b.of("mul", real, ONE), 0.5));
    return this.result(this.b.node("toInt", "i32", [rounded]), "s16.15");
  }
}

function productFormat(a: Format, b: Format): Format {
  if (a === "weight" || b === "weight") return "weight";
  return a === b ? a : "s16.15";
}
