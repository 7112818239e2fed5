/** A set of keys: those that agree with `key` wherever `mask` has a bit. Both are held as signed 32-bit words. */
export interface Cube {
  key: number;
  mask: number;
}

/** A routing entry whose route has been given a number. */
export interface Rule extends Cube {
  route: number;
}

function intersects(a: Cube, b: Cube): boolean {
  return ((a.key ^ b.key) & a.mask & b.mask) === 0;
}

/** The smallest cube that holds both. */
export function merge(a: Cube, b: Cube): Cube {
  const mask = a.mask & b.mask & ~(a.key ^ b.key);
  return { key: a.key & mask, mask };
}

export function mergeAll(cubes: readonly Cube[]): Cube {
  const { key } = cubes[0];
  let mask = -1;
  for (const cube of cubes) mask &= cube.mask & ~(cube.key ^ key);
  return { key: key & mask, mask };
}

/** The keys of `rule` that are not in `hole`, as disjoint rules. */
export function subtract(rule: Rule, hole: Cube): Rule[] {
  if (!intersects(rule, hole)) return [rule];
  const pieces: Rule[] = [];
  let { key, mask } = rule;
  for (let free = hole.mask & ~mask; free !== 0; free &= ~mask) {
    const bit = highestBit(free);
    mask |= bit;
    pieces.push({ key: key | (~hole.key & bit), mask, route: rule.route });
    key |= hole.key & bit;
  }
  return pieces;
}

export function highestBit(word: number): number {
  return 1 << (31 - Math.clz32(word));
}

export function countBits(word: number): number {
  const twos = word - ((word >>> 1) & 0x55555555);
  const fours = (twos & 0x33333333) + ((twos >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
