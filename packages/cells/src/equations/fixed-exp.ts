/** e^(sixteenths / 16), rounded to 32 fraction bits. Doubles would get the last bit of e^10 wrong. */
function exactExp(sixteenths: number): bigint {
  let sum = 0n;
  for (let term = 1n << 96n, n = 1n; term !== 0n; n++) {
    sum += term;
    term = (term * BigInt(sixteenths)) / (16n * n);
  }
  return (sum + (1n << 63n)) >> 64n;
}

/** The board's table-driven exponential, on raw s16.15 arguments. */
export const FIXED_EXP = {
  /** Below this argument the result is 0, and above `highest` the largest s16.15 number. */
  lowest: -340695,
  highest: 363408,
  /** e^z for z = -13..12, with 32 fraction bits. */
  whole: Array.from({ length: 26 }, (_, i) => exactExp(16 * (i - 13))),
  /** 1 - e^(-j/16) for j = 0..15, with 32 fraction bits. */
  sixteenths: Array.from({ length: 16 }, (_, j) => 2n ** 32n - exactExp(-j)),
  /** Coefficients of the quadratic for 1 - e^-y below one sixteenth. */
  quadratic: [5294n, 4293434720n, 2081624032n],
  /** Added to a product before its low 32 bits are dropped. */
  rounding: 2n ** 31n + 1n,
};

/** e^x with 32 fraction bits, for a raw s16.15 x from `FIXED_EXP.lowest` to `FIXED_EXP.highest`. */
export function fixedExp(raw: number): bigint {
  const shrink = (x: bigint, share: bigint) => x - ((x * share + FIXED_EXP.rounding) >> 32n);
  const whole = Math.ceil(raw / 2 ** 15);
  const rest = whole * 2 ** 15 - raw;
  const start = FIXED_EXP.whole[whole + 13];
  if (rest === 0) return start;
  const [c0, c1, c2] = FIXED_EXP.quadratic;
  const y = BigInt(rest % 2048) << 17n;
  const share = c0 + (((c1 - ((c2 * y) >> 32n)) * y) >> 32n);
  return shrink(shrink(start, FIXED_EXP.sixteenths[rest >> 11]), share);
}
