import { type Graph, isFloat } from "../graph.ts";
import type { Code, Instruction } from "./code.ts";
import type { Factor } from "./multiply.ts";
import { type Block, selectInstructions } from "./select.ts";

/** Cheaper code for the step, with the mask of the lanes for which it is void or which fire. */
export interface UsualStep {
  stores: Block["stores"];
  unusual: Instruction;
}

/**
 * The step for neurons whose values lie in their typical ranges, and whose state that the step sets to a
 * constant has that value already. Undefined where assuming so saves too little to pay for the checks.
 */
export function usualStep(graph: Graph, general: Block): UsualStep | undefined {
  // Comparing floats cannot tell 0 from -0, so a settled float is never zero.
  const settled = general.stores.filter(
    ({ value }) => value.op === "constant" && (value.n !== 0 || !isFloat(value.type)),
  );
  const columns = new Map(settled.map(({ offset, value }) => [offset, value.n]));
  const read = new Set(graph.nodes.filter(({ op }) => op === "load").map(({ n }) => n));
  for (const offset of columns.keys()) if (!read.has(offset)) columns.delete(offset);

  const { code, stores, assumed, fired } = selectInstructions(graph, { typical: true, columns });
  if (fired === undefined || general.fired === undefined) return undefined;
  const unusual = [fired, ...failures(code, assumed)].reduce((a, b) => code.make("or", "mask", [a, b]));
  const cost = (block: Block["stores"], mask: Instruction) =>
    costOf([mask, ...block.map(({ value }) => value)]);
  return cost(stores, unusual) < 0.9 * cost(general.stores, general.fired) ? { stores, unusual } : undefined;
}

/** Masks that between them mark every lane in which an assumption fails. */
function failures(code: Code, assumed: Factor[]): Instruction[] {
  const masks: Instruction[] = [];
  // Values whose ranges are equally wide are moved to start at the lowest integer, and share one comparison.
  const bySpan = new Map<number, Instruction>();
  for (const { bits, range } of assumed) {
    const [low, high] = range;
    if (low === high) {
      masks.push(code.make("not", "mask", [code.make("eq", "mask", [bits, code.constant(bits.type, low)])]));
      continue;
    }
    const moved = code.bits("sub", bits, low + 2 ** 31);
    const others = bySpan.get(high - low);
    bySpan.set(high - low, others ? code.bits("max", others, moved) : moved);
  }
  for (const [span, moved] of bySpan)
    masks.push(code.make("lt", "mask", [code.constant("i32", span - 2 ** 31), moved]));
  return masks;
}

const COSTS: Partial<Record<Instruction["op"], number>> = {
  constant: 0,
  select: 3,
  mulWide: 9,
  mulWideUnsigned: 9,
};

/** Roughly the number of machine instructions. */
function costOf(roots: Instruction[]): number {
  const needed = new Set(roots);
  let cost = 0;
  for (const { op, args } of needed) {
    cost += COSTS[op] ?? 1;
    for (const arg of args) needed.add(arg);
  }
  return cost;
}
