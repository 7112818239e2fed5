import { sum } from "@vspin/base";

const BLOCKS = "▁▂▃▄▅▆▇█";

/** The means of `width` equal stretches of `values`, or the values themselves if there are no more. */
function shrink(values: ArrayLike<number>, width: number): number[] {
  const all = Array.from(values);
  if (all.length <= width) return all;
  return Array.from({ length: width }, (_, column) => {
    const part = all.slice(
      Math.floor((column * all.length) / width),
      Math.floor(((column + 1) * all.length) / width),
    );
    return sum(part) / part.length;
  });
}

/** Values of 0 or more as at most `width` blocks, scaled to `top` or else to the highest. Zero is a dot. */
export function sparkline(values: ArrayLike<number>, width: number, top?: number): string {
  const heights = shrink(values, width);
  const highest = top ?? Math.max(...heights);
  const block = (height: number) =>
    BLOCKS[Math.min(Math.ceil((height / highest) * BLOCKS.length), BLOCKS.length) - 1];
  return heights.map((height) => (height > 0 ? block(height) : "·")).join("");
}

/** A share from 0 to 1 as a bar of `width` characters. */
export function bar(share: number, width: number): string {
  const filled = Math.round(Math.min(Math.max(share, 0), 1) * width);
  return "█".repeat(filled) + "░".repeat(width - filled);
}
