import { programOf } from "@vspin/cells";
import type { Graphs } from "../graph.ts";
import type { Layout } from "../layout.ts";
import type { KernelPlan } from "../types.ts";
import { Doubles, tableEntries } from "../values.ts";
import type { StoredLiteral } from "./numbers.ts";
import { PassLowering } from "./pass.ts";

/** A plan's tick as graphs of operations on stored numbers, and the numbers that its equations hold. */
export function lower(plan: KernelPlan, layout: Layout): Graphs & { literals: StoredLiteral[] } {
  const program = programOf(plan);
  const doubles = new Doubles(plan, tableEntries(plan), 0, {});
  const passes: PassLowering[] = [];
  const pass = () => passes[passes.push(new PassLowering(plan, layout, doubles)) - 1];
  return {
    onInput: program.onInput.flatMap((assignments, receptor) => {
      const shift = plan.ringShifts[receptor] ?? null;
      return shift === null ? [] : [{ receptor, graph: pass().lower(assignments, shift) }];
    }),
    flush: plan.arithmetic === "s16.15" ? undefined : pass().flush(),
    step: pass().lower(program.step),
    onSpike: pass().lower(program.onSpike),
    literals: passes.flatMap(({ numbers }) => numbers.literals),
  };
}
