import type { Machine } from "@vspin/machine";

/** The hops between two chips if no part were dead, by the shorter way round on an axis that wraps. */
export function hexDistance({ chips, width, height }: Machine): (a: number, b: number) => number {
  const xs = Int32Array.from(chips, ({ x }) => x);
  const ys = Int32Array.from(chips, ({ y }) => y);
  const wraps = (along: Int32Array) =>
    chips.some(({ links }, chip) => links.some((far) => far >= 0 && Math.abs(along[far] - along[chip]) > 1));
  const [spanX, spanY] = [wraps(xs) ? width : 0, wraps(ys) ? height : 0];
  if (spanX + spanY === 0) return (a, b) => hops(xs[a] - xs[b], ys[a] - ys[b]);
  return (a, b) => {
    const dx = xs[a] - xs[b];
    const dy = ys[a] - ys[b];
    const otherDx = dx - Math.sign(dx) * spanX;
    const otherDy = dy - Math.sign(dy) * spanY;
    return Math.min(hops(dx, dy), hops(otherDx, dy), hops(dx, otherDy), hops(otherDx, otherDy));
  };
}

function hops(dx: number, dy: number): number {
  return Math.max(Math.abs(dx), Math.abs(dy), Math.abs(dx - dy));
}
