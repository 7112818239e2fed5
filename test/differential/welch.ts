/** Welch's t. With 20 counts on each side, equal means exceed this once in about 1,000 tries. */
export const LARGEST_T = 3.6;

export function welch(...samples: number[][]): number {
  const [[a, errorA], [b, errorB]] = samples.map((counts) => {
    const mean = counts.reduce((sum, count) => sum + count) / counts.length;
    const squares = counts.reduce((sum, count) => sum + (count - mean) ** 2, 0);
    return [mean, squares / (counts.length - 1) / counts.length];
  });
  return Math.abs(a - b) / Math.sqrt(errorA + errorB);
}
