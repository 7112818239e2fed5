import { countBits, merge, type Rule } from "./cube.ts";
import type { Grouping } from "./grouping.ts";

/** Temperatures at the start and the end, in entries. */
const HOT = 0.25;
const COLD = 0.05;
/** An entry costs 1, plus this times the cube of its wildcard bits: tight entries leave room for others to merge. */
const WIDTH_COST = 0.0005;
/** What proposing a move adds to the grouping's count of work. */
const PROPOSAL_WORK = 10;

/** Xorshift on (0, 1). The search is no part of a network's randomness, so it does not take the run's seed. */
function uniformStream(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/**
 * Simulated annealing: moves single rules between the groups of their route, or into a new one, until `work` has been
 * done. `routes` lists the rules' indices route by route. Returns the fewest groups that it came across.
 */
export function anneal(grouping: Grouping, rules: Rule[], routes: number[][], work: number): number[][] {
  const { groupOf } = grouping;
  const uniform = uniformStream(work);
  const siblingsOf = routes.flatMap((members) => members.map(() => members));
  const tested = countBits(rules.reduce((bits, { mask }) => bits | mask, 0));
  const costs = Float64Array.from({ length: tested + 1 }, (_, bits) => 1 + WIDTH_COST * (tested - bits) ** 3);
  const cost = (mask: number) => costs[countBits(mask)];

  let best = grouping.snapshot();
  const end = grouping.work + work;
  while (grouping.work < end && best.length > routes.length) {
    grouping.work += PROPOSAL_WORK;
    const temperature = COLD + ((HOT - COLD) * (end - grouping.work)) / work;
    const rule = Math.floor(uniform() * rules.length);
    const siblings = siblingsOf[rule];
    const source = groupOf[rule];
    const target = groupOf[siblings[Math.floor(uniform() * siblings.length)]];
    const alone = source.members.length === 1;
    const saving = cost(source.cube.mask) - (alone ? 0 : cost(grouping.maskWithout(rule)));
    const allowance = saving - temperature * Math.log(uniform());
    const growth = cost(merge(target.cube, rules[rule]).mask) - cost(target.cube.mask);

    if (target !== source && growth < allowance && grouping.tryMove(rule, target)) {
      if (grouping.size < best.length) best = grouping.snapshot();
    } else if (!alone && cost(rules[rule].mask) < allowance) grouping.detach(rule);
  }
  return best;
}
