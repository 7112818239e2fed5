// The text of the voltage curves in the cells' equations. Exponentials are most of a cell's cost, and one whose
// slope is a whole fraction of another's is a power of that one, so few need working out.
// The compiler works out a repeated expression once.

/** By slope s, in mV: `exp(v / s)`. */
const GROWTHS = new Map([
  [40, "exp(v * (1 / 40))"],
  [20, "growth_40(v) ** 2"],
  [10, "growth_20(v) ** 2"],
  [5, "growth_10(v) ** 2"],
  [2, "growth_10(v) ** 5"],
  [30, "exp(v * (1 / 30))"],
  [15, "growth_30(v) ** 2"],
  [7.5, "growth_15(v) ** 2"],
  [12, "exp(v * (1 / 12))"],
  [16, "exp(v * (1 / 16))"],
  [8, "growth_16(v) ** 2"],
]);

const nameOf = (slope: number) => `growth_${slope}`.replace(".", "_");

/** For the `functions` of a membrane that uses the curves below. */
export const CURVE_FUNCTIONS = Object.fromEntries(
  [...GROWTHS].map(([slope, body]) => [`${nameOf(slope)}(v)`, body]),
);

/** `exp(-(v - from) / slope)` */
export function fall(from: number, slope: number): string {
  if (!GROWTHS.has(Math.abs(slope))) return `exp((${from} - v) * (1 / ${slope}))`;
  return `(exp(${from} / ${slope}) ${slope > 0 ? "/" : "*"} ${nameOf(Math.abs(slope))}(v))`;
}

/** `1 / (1 + exp((v - half) / slope))` */
export function sigmoid(half: number, slope: number): string {
  return `(1 / (1 + ${fall(half, -slope)}))`;
}
