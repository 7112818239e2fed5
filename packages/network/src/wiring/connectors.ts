import { type Groups, groupBy } from "../group.ts";
import { binomial, drawCount, hypergeometric } from "../random/counts.ts";
import type { Random } from "../random/random.ts";
import type { Connector, LocalConnector } from "../types.ts";
import { chooseEach, chooserOf, stepOver } from "./choosers.ts";
import type { Shape } from "./shape.ts";

/** Returns the number of a target's sources, and writes them to `into` if they all fit. */
export type SourceDraw = (target: number, into: Uint32Array) => number;

type CountedConnector = Extract<Connector, { n: number }>;

/** `random` has a stream for each target. The last of its 2^32 streams serves what the targets share. */
export function sourceDrawOf(
  connector: Exclude<Connector, LocalConnector | { type: "FromListConnector" | "KernelConnector" }>,
  shape: Shape,
  random: Random,
): SourceDraw {
  const choices = shape.sources - shape.self;
  switch (connector.type) {
    case "OneToOneConnector":
      return (target, into) => {
        into[0] = target;
        return +(target < shape.sources);
      };
    case "AllToAllConnector":
      return sparingSelf(shape, (_, into) => {
        if (choices <= into.length) for (let source = 0; source < choices; source++) into[source] = source;
        return choices;
      });
    case "FixedProbabilityConnector": {
      if (connector.pConnect === 0) return () => 0;
      const meanGap = -1 / Math.log1p(-connector.pConnect);
      return sparingSelf(shape, (target, into) => {
        random.restart(target);
        return chooseEach(random, into, choices, meanGap);
      });
    }
    case "FixedNumberPreConnector":
      return countedDraw(connector, shape, random, () => connector.n);
    case "FixedTotalNumberConnector": {
      const counts = shareOut(connector, shape, random);
      return countedDraw(connector, shape, random, (target) => counts[target]);
    }
    case "FixedNumberPostConnector": {
      const { offsets, order } = groupBy(targetsOfEachSource(connector, shape, random), shape.targets);
      const sources = order.map((synapse) => synapse / connector.n);
      return (target, into) => gather({ offsets, order: sources }, target, into);
    }
  }
}

/** Copies one group's items into `into` if they fit, and returns their number. */
function gather({ offsets, order }: Groups, group: number, into: Uint32Array): number {
  const count = offsets[group + 1] - offsets[group];
  if (count <= into.length)
    for (let index = 0; index < count; index++) into[index] = order[offsets[group] + index];
  return count;
}

function sparingSelf(shape: Shape, draw: SourceDraw): SourceDraw {
  if (!shape.self) return draw;
  return (target, into) => {
    const count = draw(target, into);
    if (count <= into.length) stepOver(into, count, target);
    return count;
  };
}

function countedDraw(
  connector: CountedConnector,
  shape: Shape,
  random: Random,
  countOf: (target: number) => number,
): SourceDraw {
  const choose = chooserOf(shape.sources - shape.self, connector.withReplacement);
  return sparingSelf(shape, (target, into) => {
    const count = countOf(target);
    random.restart(target);
    if (count <= into.length) choose(random, into, count);
    return count;
  });
}

/** Shares a total among the targets: each takes its part of what the earlier ones left. */
function shareOut({ n, withReplacement }: CountedConnector, shape: Shape, random: Random): Uint32Array {
  const choices = shape.sources - shape.self;
  // Integers, since a count that is a double slows every loop that it bounds.
  const counts = new Uint32Array(shape.targets);
  random.restart(2 ** 32 - 1);
  for (let target = 0, left = n; left > 0; target++) {
    const targetsLeft = shape.targets - target;
    const law = withReplacement
      ? binomial(left, 1 / targetsLeft)
      : hypergeometric(choices * targetsLeft, choices, left);
    counts[target] = drawCount(law, random);
    left -= counts[target];
  }
  return counts;
}

/** Here it is the sources that choose, so the whole projection is drawn before any target's share is known. */
function targetsOfEachSource(
  { n, withReplacement }: CountedConnector,
  shape: Shape,
  random: Random,
): Uint32Array {
  const choose = chooserOf(shape.targets - shape.self, withReplacement);
  const targets = new Uint32Array(shape.sources * n);
  for (let source = 0; source < shape.sources; source++) {
    const own = targets.subarray(source * n, (source + 1) * n);
    random.restart(source);
    choose(random, own, n);
    if (shape.self) stepOver(own, n, source);
  }
  return targets;
}

/** For a list, what is drawn is the rows that end at the target. */
export function rowDrawOf(post: Uint32Array, shape: Shape): SourceDraw {
  const rows = groupBy(post, shape.targets);
  return (target, into) => gather(rows, target, into);
}
