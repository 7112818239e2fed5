import type { Graphs } from "../graph.ts";
import type { Code, Instruction } from "./code.ts";
import type { Factor } from "./multiply.ts";
import { type Block, selectInstructions } from "./select.ts";

/** Cheaper code for the step, with a vector that is not zero in the lanes for which it is void or which fire. */
export interface UsualStep {
  stores: Block["stores"];
  unusual: Instruction;
}

/**
 * The step for neurons whose values lie in their typical ranges, and whose state that the step sets to a
 * constant has that value already. Undefined where assuming so saves too little to pay for the checks.
 */
export function usualStep({ step: graph, onInput }: Graphs, general: Block): UsualStep | undefined {
  const settled = general.stores.filter(({ value }) => value.op === "constant");
  const columns = new Map(settled.map(({ offset, value }) => [offset, value.n]));
  const read = new Set(graph.nodes.filter(({ op }) => op === "load").map(({ n }) => n));
  for (const offset of columns.keys()) if (!read.has(offset)) columns.delete(offset);

  // What input changes is seldom as the last step left it.
  for (const { offset } of onInput.flatMap((input) => input.graph.stores)) columns.delete(offset);

  const { code, stores, assumed, fired } = selectInstructions(graph, { typical: true, columns });
  if (fired === undefined || general.fired === undefined) return undefined;
  const unusual = [fired, ...failures(code, assumed)].reduce((a, b) => code.make("or", "mask", [a, b]));
  const cost = (block: Block["stores"], mask: Instruction) =>
    costOf([mask, ...block.map(({ value }) => value)]);
  return cost(stores, unusual) < 0.9 * cost(general.stores, general.fired) ? { stores, unusual } : undefined;
}

/** Vectors that between them are not zero in every lane in which an assumption fails. */
function failures(code: Code, assumed: Factor[]): Instruction[] {
  const failed: Instruction[] = [];
  const bySpan = new Map<number, Factor[]>();
  for (const value of assumed) {
    const [low, high] = value.range;
    if (low === high) failed.push(code.bits("xor", value.bits, code.constant(value.bits.type, low)));
    else bySpan.set(high - low, [...(bySpan.get(high - low) ?? []), value]);
  }
  // Values whose ranges are equally wide are moved to start at the same number, and share one test.
  for (const [span, values] of bySpan) {
    const joined = (op: "or" | "max", start: number) =>
      values
        .map(({ bits, range }) => code.bits("sub", bits, range[0] - start))
        .reduce((a, b) => code.bits(op, a, b));
    const isLowBits = (span & (span + 1)) === 0;
    failed.push(
      isLowBits
        ? code.bits("and", joined("or", 0), ~span)
        : code.make("lt", "mask", [code.constant("i32", span - 2 ** 31), joined("max", -(2 ** 31))]),
    );
  }
  return failed;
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
