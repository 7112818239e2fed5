import type { Format } from "@vspin/cells";
import type { Node } from "../graph.ts";
import { exp, fraction, log, normal } from "./elementary.ts";
import { type Computed, Numbers, type Value } from "./numbers.ts";

/** float32 and float64, which round after every operation and ignore formats. */
export class FloatNumbers extends Numbers {
  private readonly type = this.plan.arithmetic === "float32" ? "f32" : "f64";

  multiply(x: Value, y: Value): Computed {
    return this.real(this.b.of("mul", this.node(x), this.node(y)));
  }

  divide(x: Value, y: Value): Computed {
    return this.real(this.b.of("div", this.node(x), this.node(y)));
  }

  function(name: "exp" | "log" | "sqrt" | "abs" | "floor", x: Value): Computed {
    if (name === "exp" || name === "log") return this.real({ exp, log }[name](this.b, this.node(x)));
    return this.real(this.b.of(name, this.node(x)));
  }

  uniform(word: Node): Computed {
    return this.real(fraction(this.b, word, this.type));
  }

  normal(first: Node, second: Node): Computed {
    return this.real(normal(this.b, first, second, this.type));
  }

  weight(shift: number): Computed {
    const scale = 2 ** (shift - 15) / this.plan.model.weightGain;
    return this.real(this.b.of("mul", this.b.node("ring", this.type, []), scale));
  }

  interpolate(low: Computed, high: Computed, share: Computed): Computed {
    return this.sum("add", low, this.multiply(this.sum("sub", high, low), share));
  }

  index(position: Computed): Computed {
    return this.function("floor", position);
  }

  protected reformat(x: Computed, format: Format): Computed {
    return { node: x.node, format };
  }

  private node(x: Value): Node {
    return this.convert(x, "s16.15").node;
  }

  private real(node: Node): Computed {
    return this.result(node, "s16.15");
  }
}
