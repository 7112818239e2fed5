import type { RoutingEntry } from "@vspin/machine";
import { anneal } from "./anneal.ts";
import type { Rule } from "./cube.ts";
import { Grouping } from "./grouping.ts";
import { OverlapIndex } from "./overlaps.ts";
import { mergePairs } from "./pairs.ts";
import { mergeRanges, untangle } from "./ranges.ts";

export interface CompressOptions {
  /** How long to search, as a multiple of the default. 0 stops after the greedy passes. */
  effort?: number;
  /** The entries that the router holds. A table that is only a little longer is searched for longer. */
  capacity?: number;
}

/** Longer tables have their ranges merged first, which is quick but gives up a little freedom. */
const MOST_WITHOUT_RANGES = 4096;
const WORK_PER_RULE = 4000;
/** The lengths of the first search and of those that follow while the table almost fits. */
const SEARCHES = [1, 4, 16];
/** The share of the entries beyond one per route that longer searches may hope to remove. */
const WITHIN_REACH = 0.2;

/**
 * A table, never longer, that routes every key of `entries` as they do; other keys may go anywhere. So keys that are
 * to be default-routed must be among the entries. The result depends on nothing but the arguments.
 */
export function compressTable(
  entries: readonly RoutingEntry[],
  options: CompressOptions = {},
): RoutingEntry[] {
  const numbers = new Map<string, number>();
  const examples: RoutingEntry[] = [];
  // An entry with a key bit outside its mask matches nothing.
  const live = entries.filter(({ key, mask }) => (key & ~mask) === 0);
  const table = live.map((entry): Rule => {
    const name = `${entry.links} ${entry.cores}`;
    if (!numbers.has(name)) numbers.set(name, examples.push(entry) - 1);
    return { key: entry.key | 0, mask: entry.mask | 0, route: numbers.get(name) as number };
  });
  const rules = table.length > 1 ? untangle(table) : null;
  if (!rules) return live;
  const short = shorten(rules.length > MOST_WITHOUT_RANGES ? mergeRanges(rules) : rules, options);
  if (short.length >= live.length) return live;
  return short.map(({ key, mask, route }) => {
    const { links, cores } = examples[route];
    return { key: key >>> 0, mask: mask >>> 0, links, cores };
  });
}

function shorten(untangled: Rule[], { effort = 1, capacity = Infinity }: CompressOptions): Rule[] {
  const byRoute: Rule[][] = [];
  for (const rule of untangled) {
    byRoute[rule.route] ??= [];
    byRoute[rule.route].push(rule);
  }
  // A route's only rule captures nothing, so it goes on top, out of everyone's way. The rest go rarest first.
  const lone = byRoute.filter((rules) => rules.length === 1).flat();
  const shared = byRoute.filter((rules) => rules.length > 1).sort((a, b) => a.length - b.length);
  const rules = shared.flat();
  let next = 0;
  const routes = shared.map((members) => members.map(() => next++));
  const index = new OverlapIndex(rules);

  let groups = mergePairs(rules, routes, index);
  for (const boost of SEARCHES) {
    const work = boost * effort * WORK_PER_RULE * Math.min(rules.length, MOST_WITHOUT_RANGES);
    groups = anneal(new Grouping(rules, index, groups), rules, routes, work);
    const excess = lone.length + groups.length - capacity;
    if (excess <= 0 || excess > WITHIN_REACH * (groups.length - routes.length)) break;
  }
  return [...lone, ...new Grouping(rules, index, groups).table()];
}
