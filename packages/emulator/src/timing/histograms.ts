const FINE_BITS = 6;
const FINE = 1 << FINE_BITS;
const BINS = (32 - FINE_BITS) * FINE;
const LARGEST = 2 ** 31 - 1;

/** Histograms of whole numbers in fixed memory: exact up to 127, then in bins under 1.6% wide. */
export class Histograms {
  private readonly counts: Uint32Array;

  constructor(histograms: number) {
    this.counts = new Uint32Array(histograms * BINS);
  }

  add(histogram: number, value: number): void {
    const whole = Math.min(LARGEST, Math.ceil(value)) | 0;
    const shift = Math.max(0, 31 - Math.clz32(whole) - FINE_BITS);
    this.counts[histogram * BINS + shift * FINE + (whole >> shift)]++;
  }

  /** The top of the bin that holds the `rank`-th largest value, counted from 1; 0 if there are fewer. */
  largest(histogram: number, rank: number): number {
    let seen = 0;
    for (let bin = BINS - 1; bin > 0; bin--) {
      seen += this.counts[histogram * BINS + bin];
      if (seen < rank) continue;
      const shift = Math.max(0, (bin >> FINE_BITS) - 1);
      return (bin - shift * FINE + 1) * 2 ** shift - 1;
    }
    return 0;
  }
}

/** The rank, from the largest down, of a quantile of `count` values. */
export function rankOf(quantile: number, count: number): number {
  return count - Math.ceil(quantile * count) + 1;
}
