import { exponentCarrier, type Node } from "../graph.ts";
import type { Builder } from "./builder.ts";

// Floating-point functions made of plain operations, so that every host and the interpreter get the same bits.

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const series = (length: number, term: (k: number) => number) => Array.from({ length }, (_, k) => term(k));

const PRECISIONS = {
  f32: {
    expRange: [-87, 88],
    // (e^r - 1 - r) / r^2, interpolated at the four Chebyshev points of |r| <= ln(2) / 2.
    expSeries: [0.49999749, 0.166666308, 0.0418338041, 0.00835720015],
    logTerms: 5,
    normalRange: [2 ** -126, 2 ** 128 - 2 ** 104],
  },
  f64: {
    expRange: [-708, 709],
    expSeries: series(12, (k) => 1 / factorial(k + 2)),
    logTerms: 11,
    normalRange: [2 ** -1022, Number.MAX_VALUE],
  },
};

/** ln 2 in two parts. The first has so few bits that its product with an exponent is exact. */
const LN2_HIGH = 355 / 512;
const LN2_LOW = -2.1219444005469057e-4;

function precisionOf({ type }: Node) {
  return PRECISIONS[type as "f32" | "f64"];
}

function polynomial(b: Builder, x: Node, coefficients: number[]): Node {
  const [highest, ...rest] = coefficients.toReversed();
  return rest.reduce((sum, next) => b.of("add", b.of("mul", sum, x), next), b.constant(x.type, highest));
}

function clamp(b: Builder, x: Node, [low, high]: number[]): Node {
  return b.of("min", b.of("max", x, low), high);
}

/** Arguments are held within the range in which the result is finite and normal. */
export function exp(b: Builder, argument: Node): Node {
  const { expRange, expSeries } = precisionOf(argument);
  const carrier = exponentCarrier(argument.type as "f32" | "f64");
  const x = clamp(b, argument, expRange);
  const carried = b.of("add", b.of("mul", x, Math.LOG2E), carrier);
  const k = b.of("sub", carried, carrier);
  const r = b.of("sub", b.of("sub", x, b.of("mul", k, LN2_HIGH)), b.of("mul", k, LN2_LOW));
  const curve = b.of("mul", polynomial(b, r, expSeries), b.of("mul", r, r));
  return b.of("mul", b.of("add", b.of("add", curve, r), 1), b.of("pow2", carried));
}

/** Arguments are held within the positive normal numbers; a negative one gives NaN. */
export function log(b: Builder, argument: Node): Node {
  const { logTerms, normalRange } = precisionOf(argument);
  const x = b.of("min", b.of("max", normalRange[0], argument), normalRange[1]);
  const mantissa = b.of("mantissa", x);
  const isHigh = b.of("lt", Math.SQRT2, mantissa);
  const m = b.of("select", isHigh, b.of("mul", mantissa, 0.5), mantissa);
  const exponent = b.of("exponent", x);
  const k = b.of("select", isHigh, b.of("add", exponent, 1), exponent);
  const s = b.of("div", b.of("sub", m, 1), b.of("add", m, 1));
  const rest = b.of(
    "mul",
    s,
    polynomial(
      b,
      b.of("mul", s, s),
      series(logTerms, (i) => 2 / (2 * i + 1)),
    ),
  );
  const result = b.of("add", b.of("mul", k, LN2_HIGH), b.of("add", rest, b.of("mul", k, LN2_LOW)));
  return b.of("select", b.of("le", 0, argument), result, b.constant(x.type, Number.NaN));
}

/** A random word as a number in [0, 1). */
export function fraction(b: Builder, word: Node, type: "f32" | "f64"): Node {
  if (type === "f64") return b.of("mul", b.node("toFloat", type, [word]), 2 ** -32);
  return b.of("mul", b.node("toFloat", type, [b.node("shr", "i32", [word], 8)]), 2 ** -24);
}

/** A standard normal number from two random words, by Box and Muller's method. */
export function normal(b: Builder, first: Node, second: Node, type: "f32" | "f64"): Node {
  const radius = b.of("sqrt", b.of("mul", log(b, b.of("sub", 1, fraction(b, first, type))), -2));
  const angle = b.of("mul", b.of("sub", fraction(b, second, type), 0.5), Math.PI);
  const sine = polynomial(
    b,
    b.of("mul", angle, angle),
    series(7, (k) => (-1) ** k / factorial(2 * k + 1)),
  );
  return b.of("mul", radius, b.of("mul", angle, sine));
}
