// Histograms of whole numbers in fixed memory: exact up to 127, then in bins under 1.6% wide.

const FINE_BITS = 6;
const FINE = 1 << FINE_BITS;
const LARGEST = 2 ** 31 - 1;
export const BINS = (32 - FINE_BITS) * FINE;

export function binOf(value: number): number {
  const whole = Math.min(LARGEST, Math.ceil(value)) | 0;
  const shift = Math.max(0, 31 - Math.clz32(whole) - FINE_BITS);
  return shift * FINE + (whole >> shift);
}

/** The top of the bin that holds a quantile of `total` values. Those that were not counted are taken to be 0. */
export function quantileOf(countIn: (bin: number) => number, quantile: number, total: number): number {
  const rank = total - Math.ceil(quantile * total) + 1;
  let seen = 0;
  for (let bin = BINS - 1; bin > 0; bin--) {
    seen += countIn(bin);
    if (seen < rank) continue;
    const shift = Math.max(0, (bin >> FINE_BITS) - 1);
    return (bin - shift * FINE + 1) * 2 ** shift - 1;
  }
  return 0;
}
