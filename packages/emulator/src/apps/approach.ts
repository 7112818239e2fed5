import type { CellProgram, Expression } from "@vspin/cells";
import type { Column } from "@vspin/compiler";
import type { Arena } from "@vspin/runtime";
import { neuronOf, sizeOf, type ThreadContext } from "../context.ts";
import { loadLoops } from "../loops.ts";
import type { Nearest } from "../types.ts";
import type { NeuronCore } from "./neuron-core.ts";

/** See `loops/peaks.ts`. */
type PeakLoops = Record<
  `${"i32" | "f32" | "f64"}Peaks`,
  (values: number, peaks: number, bytes: number) => void
>;

/** A larger population is looked at only once in a ms, which hardly misses a peak and costs much less. */
const WATCHED_EVERY_TICK = 256;

/** The state variable whose rise makes a cell fire and, if it is a number or a name, the level at which it does. */
function triggerOf({ step, state }: CellProgram): { variable: string; level?: number | string } {
  let condition: Expression | undefined = step.find(({ target }) => target === "spike.fired")?.value;
  while (condition?.kind === "operator" && condition.operator === "&&") condition = condition.operands[0];
  if (condition?.kind === "operator" && condition.operator.startsWith(">")) {
    const [left, right] = condition.operands;
    if (left.kind === "name" && state.some(({ name }) => name === left.name)) {
      const level = right.kind === "number" ? right.value : right.kind === "name" ? right.name : undefined;
      return { variable: left.name, level };
    }
  }
  return { variable: "v", level: "v_thresh" };
}

/** Follows how near a population's neurons come to firing. It is of use only until one of them fires. */
export class Approach {
  private readonly arena: Arena;
  private readonly trigger: ReturnType<typeof triggerOf>;
  private readonly column: Column;
  private readonly everyTicks: number;
  private readonly raise: PeakLoops["i32Peaks"];
  private readonly watched: { core: NeuronCore; peaks: number; bytes: number }[];

  private constructor(
    context: ThreadContext,
    size: number,
    cores: NeuronCore[],
    trigger: Approach["trigger"],
    column: Column,
  ) {
    const { arena, mapping } = context;
    const type = column.type as "i32" | "f32" | "f64";
    const width = arena[type].BYTES_PER_ELEMENT;
    this.arena = arena;
    this.trigger = trigger;
    this.column = column;
    this.everyTicks = size > WATCHED_EVERY_TICK ? Math.max(1, Math.round(1 / mapping.network.timestepMs)) : 1;
    this.raise = loadLoops<PeakLoops>("peaks", context)[`${type}Peaks`];
    this.watched = cores.map((core) => {
      const bytes = 16 * Math.ceil((sizeOf(core) * width) / 16);
      const peaks = arena.allocate(bytes);
      arena[type].fill(type === "i32" ? -(2 ** 31) : -Infinity, peaks / width, (peaks + bytes) / width);
      return { core, peaks, bytes };
    });
  }

  /** Nothing for a cell without a variable that rises towards its spike. */
  static of(
    context: ThreadContext,
    index: number,
    cores: NeuronCore[],
    state: Record<string, Column>,
  ): Approach | undefined {
    const population = context.mapping.network.populations[index];
    if (population.kind !== "neuron") return undefined;
    const trigger = triggerOf(population.model.programs[context.mapping.toolchain.version]);
    const column = state[trigger.variable];
    return column && column.type !== "u32"
      ? new Approach(context, population.size, cores, trigger, column)
      : undefined;
  }

  watch(tick: number): void {
    if (tick % this.everyTicks !== 0) return;
    for (const { core, peaks, bytes } of this.watched)
      this.raise(core.address + this.column.offset, peaks, bytes);
  }

  /** `parametersOf` gives a core's parameters, one for each neuron. */
  nearest(parametersOf: (core: NeuronCore) => Record<string, Float64Array>): Nearest | undefined {
    const { variable, level } = this.trigger;
    const memory = this.arena[this.column.type];
    let nearest: Nearest | undefined;
    for (const { core, peaks } of this.watched) {
      const levels = typeof level === "string" ? parametersOf(core)[level] : undefined;
      for (let i = 0; i < sizeOf(core); i++) {
        const peak = memory[peaks / memory.BYTES_PER_ELEMENT + i] * this.column.unit;
        const threshold = typeof level === "number" ? level : levels?.[i];
        nearest = nearerOf(nearest, { neuron: neuronOf(core, i), variable, peak, threshold });
      }
    }
    return nearest;
  }
}

/** Of two that came equally near, the first neuron. */
export function nearerOf(one: Nearest | undefined, other: Nearest | undefined): Nearest | undefined {
  if (!one || !other) return one ?? other;
  const gapOf = ({ peak, threshold = 0 }: Nearest) => threshold - peak;
  return (gapOf(one) - gapOf(other) || one.neuron - other.neuron) <= 0 ? one : other;
}
