import { EXPONENTIAL, NORMAL } from "@vspin/network";
import type { ThreadContext } from "../context.ts";
import { loadLoops } from "../loops.ts";

/** See `loops/poisson.ts`. */
export interface PoissonLoops {
  sourceBytes(): number;
  setZiggurats(tables: number): void;
  setRate(source: number, tick: number, mean: number, chanceOfNone: number, oncePerTick: boolean): void;
  update(sources: number, dues: number, count: number, tick: number, spikes: number): number;
}

/** One instance serves all of a thread's cores, which keeps their calls quick and their tables in the cache. */
export function loadPoissonLoops(context: ThreadContext): PoissonLoops {
  const { arena } = context;
  const loops = loadLoops<PoissonLoops>("poisson", context);
  let address = arena.allocate(4 * NORMAL.edges.byteLength);
  loops.setZiggurats(address);
  for (const table of [NORMAL.edges, NORMAL.heights, EXPONENTIAL.edges, EXPONENTIAL.heights]) {
    arena.f64.set(table, address / 8);
    address += table.byteLength;
  }
  return loops;
}
