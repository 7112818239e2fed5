import { evaluate } from "../equations/evaluate.ts";
import type { RuleConstants } from "./types.ts";

/** The parameters, `dt` and a rule's constants, in doubles. */
export function ruleValues(
  parameters: Record<string, number>,
  constants: RuleConstants,
  timestepMs: number,
): Map<string, number> {
  const values = new Map([...Object.entries(parameters), ["dt", timestepMs]]);
  const named = (name: string) => values.get(name) ?? Number.NaN;
  for (const { name, value } of constants) values.set(name, evaluate(value, named));
  return values;
}
