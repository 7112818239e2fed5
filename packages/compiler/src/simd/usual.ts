import type { Graphs } from "../graph.ts";
import { type Code, constantOf, type Instruction } from "./code.ts";
import type { Factor } from "./multiply.ts";
import { type Block, selectInstructions } from "./select.ts";

/** Cheaper code for the step. It is void, or a neuron fires, where one of `guards` has a bit of its key set. */
export interface UsualStep {
  stores: Block["stores"];
  guards: Map<number, Instruction[]>;
  /** Roughly its number of machine instructions. */
  cost: number;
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
  const guards = guardsOf(code, assumed, fired);
  const tests = [...guards.values()].flat();
  const values = (block: Block["stores"]) => block.map(({ value }) => value);
  const cost = costOf([...tests, ...values(stores)]) + tests.length;
  return cost < 0.9 * costOf([general.fired, ...values(general.stores)])
    ? { stores, guards, cost }
    : undefined;
}

function guardsOf(code: Code, assumed: Factor[], fired: Instruction): UsualStep["guards"] {
  const guards: UsualStep["guards"] = new Map();
  const add = (bits: number, guard: Instruction) => guards.set(bits, [...(guards.get(bits) ?? []), guard]);
  if (constantOf(fired) !== 0 || assumed.length === 0) add(~0, fired);
  for (const { bits, range } of assumed) {
    const [low, span] = [range[0], range[1] - range[0]];
    if (span === 0) add(~0, code.bits("xor", bits, code.constant(bits.type, low)));
    else if ((span & (span + 1)) === 0) add(~span, code.bits("sub", bits, low));
    else {
      // Moved to start at the least integer, a range needs only one comparison.
      const moved = code.bits("sub", bits, low + 2 ** 31);
      add(~0, code.make("lt", "mask", [code.constant("i32", span - 2 ** 31), moved]));
    }
  }
  return guards;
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
