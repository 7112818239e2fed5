import { highestBit, mergeAll, type Rule, subtract } from "./cube.ts";

/** Beyond these, a table's overlaps are not worth untangling. */
const MOST_PIECES_PER_RULE = 16;
const MOST_SUBTRACTIONS = 2e7;

/** Splits the rules on the highest key bit that all of them test and some differ in; null if there is none. */
function halves(rules: Rule[]): [Rule[], Rule[]] | null {
  let tested = -1;
  let differing = 0;
  for (const { key, mask } of rules) {
    tested &= mask;
    differing |= key ^ rules[0].key;
  }
  if ((tested & differing) === 0) return null;
  const bit = highestBit(tested & differing);
  return [rules.filter(({ key }) => (key & bit) === 0), rules.filter(({ key }) => (key & bit) !== 0)];
}

/**
 * Rules that route every key as the ordered table does, but of which no two with different routes overlap.
 * They come roughly in order of key. Null if that takes too many.
 */
export function untangle(table: Rule[]): Rule[] | null {
  const result: Rule[] = [];
  let work = 0;
  const visit = (rules: Rule[]): boolean => {
    const parts = halves(rules);
    if (parts) return parts.every(visit);
    for (const [index, rule] of rules.entries()) {
      let pieces = [rule];
      for (let earlier = 0; earlier < index; earlier++) {
        work += 1 + pieces.length;
        pieces = pieces.flatMap((piece) => subtract(piece, rules[earlier]));
        if (work > MOST_SUBTRACTIONS || result.length + pieces.length > MOST_PIECES_PER_RULE * table.length)
          return false;
      }
      for (const piece of pieces) result.push(piece);
    }
    return true;
  };
  return visit(table) ? result : null;
}

/** Replaces each aligned block of keys that has only one route by one rule. The rules must be untangled. */
export function mergeRanges(rules: Rule[]): Rule[] {
  const { route } = rules[0];
  if (rules.every((rule) => rule.route === route)) return [{ ...mergeAll(rules), route }];
  return halves(rules)?.flatMap(mergeRanges) ?? rules;
}
