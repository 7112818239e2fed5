import type { RulePlan } from "../formats.ts";
import { COMMON_VARIABLES, DRAW_INPUTS, type RuleGraphs } from "../rule-graphs.ts";
import { TimingFunctions } from "./functions.ts";
import { RulePass, weightName } from "./pass.ts";

/** A rule as graphs of operations on doubles, with the weight rule set in wherever the timing rule calls it. */
export function lowerRule(plan: RulePlan): RuleGraphs {
  const { timing, weight } = plan.model.programs[plan.toolchain];
  const variables = [
    ...DRAW_INPUTS,
    ...COMMON_VARIABLES,
    ...[...timing.pre.variables, ...timing.post.variables, ...timing.synapse].map(({ name }) => name),
    ...(weight?.sums ?? []).map(weightName),
  ];
  const functions = new TimingFunctions(plan);
  const pass = () => new RulePass(plan, variables, functions);
  const [pre, post] = [timing.pre, timing.post].map(({ update, apply }) => ({
    update: pass().statements(update),
    apply: pass().statements(apply),
  }));
  return { variables, pre, post, start: pass().start(), finish: pass().finish(), tables: functions.tables };
}
