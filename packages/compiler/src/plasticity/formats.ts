import { roundHalfEven } from "@vspin/base";
import { evaluate, type RuleConstants, type RuleVariable, ruleValues } from "@vspin/cells";
import { DIALECTS } from "./tables.ts";
import type { LearnerPlan } from "./types.ts";

export const LARGEST_WEIGHT = 65535;
const ACCUM_BITS = 15;

/** What decides a rule's code. */
export type RulePlan = Pick<
  LearnerPlan,
  "model" | "toolchain" | "arithmetic" | "timestepMs" | "ringShift" | "weightGain" | "exactWeights"
>;

/**
 * How one rule counts. Every value is a double in PyNN's units. In fixed point it is a whole number of steps,
 * which a double holds exactly, so flooring each product to a step gives the bits of the board's integers.
 */
export interface RuleFormat {
  /** Null in floating point. */
  stepsPerUnit: number | null;
  /** Parameters, constants and `dt`, unrounded. */
  values: Map<string, number>;
  /** A number as the core holds it; `name` is that of its parameter or constant. */
  held(value: number, name?: string): number;
}

/** One stored unit of weight, in PyNN's units. */
export function storedUnit({ ringShift, weightGain }: RulePlan): number {
  return 2 ** (ringShift - ACCUM_BITS) / weightGain;
}

export function timingFormat(plan: RulePlan): RuleFormat {
  const { constants, precision } = plan.model.programs[plan.toolchain].timing;
  return formatOf(plan, constants, 2 ** precision, () => 2 ** precision);
}

export function weightFormat(plan: RulePlan): RuleFormat {
  const { constants = [], factors = [] } = plan.model.programs[plan.toolchain].weight ?? {};
  const finest = 2 ** ACCUM_BITS * plan.weightGain;
  const steps = DIALECTS[plan.toolchain].worksInStoredUnits ? 1 / storedUnit(plan) : finest;
  return formatOf(plan, constants, steps, (name) => {
    if (name === undefined) return finest;
    return factors.includes(name) ? steps / plan.weightGain : steps;
  });
}

/** What the timing rule's variables hold before any spike. */
export function firstValues(plan: RulePlan, variables: RuleVariable[]): number[] {
  const { values, held } = timingFormat(plan);
  return variables.map(({ kind, initial }) => {
    const value = evaluate(initial, (name) => values.get(name) ?? Number.NaN);
    return kind === "count" ? Math.floor(value) : held(value);
  });
}

/** What a synapse holds of its first weight, in stored units. */
export function firstWeight({ model, toolchain, exactWeights }: RulePlan, weight: number): number {
  const program = model.programs[toolchain];
  if (exactWeights || program.weight === undefined) return weight;
  return Math.min(roundHalfEven(weight), program.timing.deliver ? Number.POSITIVE_INFINITY : LARGEST_WEIGHT);
}

function formatOf(
  plan: RulePlan,
  constants: RuleConstants,
  stepsPerUnit: number,
  stepsOf: (name?: string) => number,
): RuleFormat {
  const values = ruleValues(plan.model.parameters, constants, plan.timestepMs);
  if (plan.arithmetic !== "s16.15") return { stepsPerUnit: null, values, held: (value) => value };
  return {
    stepsPerUnit,
    values,
    held: (value, name) => roundHalfEven(value * stepsOf(name)) / stepsOf(name),
  };
}
