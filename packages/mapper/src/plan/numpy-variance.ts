/** NumPy adds up to this many numbers in eight lanes, and halves any longer list. */
const BLOCK = 128;
const LANES = 8;

/** The sum of `count` copies of a value, with NumPy's rounding errors. */
function pairwiseSum(value: number, count: number): number {
  if (count > BLOCK) {
    const half = LANES * Math.floor(count / 2 / LANES);
    return pairwiseSum(value, half) + pairwiseSum(value, count - half);
  }
  let sum = 0;
  for (let row = LANES; row <= count; row += LANES) sum += value;
  sum *= LANES;
  for (let rest = count % LANES; rest > 0; rest--) sum += value;
  return sum;
}

/**
 * Whether NumPy finds a variance above 0 in a list of equal values, because their mean is off in its last bit.
 * The toolchain then takes the delays of a connection list to vary, which can change the weight scale.
 */
export function hasRoundingVariance(value: number, count: number): boolean {
  return pairwiseSum(value, count) / count !== value;
}
