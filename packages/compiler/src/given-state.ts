import { quirkOutcome, roundHalfEven } from "@vspin/base";
import { programOf } from "@vspin/cells";
import { fractionBits } from "./formats.ts";
import type { KernelPlan } from "./types.ts";
import type { Values } from "./values.ts";

/** The host multiplies a conductance cell's weights by 1,024, but forgets to do so with a given synaptic state. */
function misreadState(plan: KernelPlan): string[] {
  const { model, toolchain, arithmetic } = plan;
  if (model.weightGain === 1 || model.builtIn === undefined || toolchain !== 7 || arithmetic !== "s16.15")
    return [];
  return programOf(plan).state.flatMap(({ name, format }) => (format === "weight" ? [name] : []));
}

/** State that a user has given, as the core comes to read it. */
export function asRead(plan: KernelPlan, given: Record<string, Float64Array>): Record<string, Float64Array> {
  const read = { ...given };
  const unit = 2 ** -fractionBits(plan, "weight");
  for (const name of plan.keepsQuirks ? misreadState(plan) : []) {
    if (name in given) read[name] = given[name].map((value) => roundHalfEven(value * 2 ** 15) * unit);
  }
  return read;
}

/** What a user would have to give for the core to hold 1 of this state. */
export function givenPerHeld(plan: KernelPlan, name: string): number {
  return plan.keepsQuirks && misreadState(plan).includes(name) ? plan.model.weightGain : 1;
}

/** What to tell a user who has given such state. */
export function misreadings(plan: KernelPlan, given: Record<string, Values>): string[] {
  const isSet = (values: Values = 0) => (typeof values === "number" ? values !== 0 : values.some(Boolean));
  const names = misreadState(plan).filter((name) => isSet(given[name]));
  if (names.length === 0) return [];
  const fault = `A board divides a given ${names.join(" or ")} by 1,024. Multiply it by that to make up for it.`;
  return [`${fault} ${quirkOutcome(plan.keepsQuirks)}`];
}
