import { InputError, type ToolchainVersion, type Warning } from "@vspin/base";
import {
  type Expression,
  evaluate,
  expressionsOf,
  mentions,
  type PlasticityModel,
  type RuleAction,
  type RuleStatement,
  type WeightProgram,
} from "@vspin/cells";
import { type RuleFormat, type RulePlan, storedUnit, timingFormat, weightFormat } from "./formats.ts";
import { DIALECTS } from "./tables.ts";
import { HISTORY_SPIKES, type LearningLosses } from "./types.ts";

const TOLERATED_MOVE = 0.05;
const ACCUM_LIMIT = 65536;

const shown = (value: number) => String(Number(value.toPrecision(3)));
const about = (label: string) => `Projection ${JSON.stringify(label)}`;

/** What the board's number formats do to a rule, on a receptor with this scale. Throws for what cannot run. */
export function checkLearning(
  model: PlasticityModel,
  scale: { ringShift: number; weightGain: number; toolchain?: ToolchainVersion; timestepMs?: number },
  label: string,
): Warning[] {
  const { toolchain = 7, timestepMs = 1 } = scale;
  const plan: RulePlan = {
    ...scale,
    model,
    toolchain,
    timestepMs,
    arithmetic: "s16.15",
    exactWeights: false,
  };
  const { timing, weight } = model.programs[toolchain];
  const statements = [...timing.pre.update, ...timing.pre.apply, ...timing.post.update, ...timing.post.apply];
  const held = heldConstants(statements, timingFormat(plan));
  if (weight === undefined) return movedConstants(held, label);

  const only = DIALECTS[toolchain].timestepMs ?? timestepMs;
  if (only !== timestepMs) {
    const problem = `toolchain ${toolchain} has STDP only at a step of ${only} ms, not ${timestepMs}`;
    throw new InputError(model.place, `${problem}. Change the step, or use toolchain 7.`);
  }
  const changes = [...weight.potentiate, ...weight.depress, ...weight.finish];
  const amplitudes = heldConstants(changes, weightFormat(plan));
  for (const { name, requested } of amplitudes) checkRange(name, requested, weight, plan);
  const triplets = statements.some((statement) => "action" in statement && statement.operands.length > 1);
  return [
    ...smallSteps(weight, plan, triplets, label),
    ...movedConstants([...held, ...amplitudes], label),
    ...(triplets && !mentions(changes, "x3") ? [unusedTriplets(label)] : []),
  ];
}

/** What a run's `losses` mean for the user. */
export function learningLossWarnings({ forgotten, wrapped }: LearningLosses, label: string): Warning[] {
  const warnings: Warning[] = [];
  if (forgotten > 0) {
    warnings.push({
      code: "post_spikes_forgotten",
      message: `${about(label)}: ${forgotten} weight updates missed post spikes, as on the board, where a neuron remembers only its last ${HISTORY_SPIKES}. They are all counted if each source fires at least once in ${HISTORY_SPIKES} spikes of its target.`,
    });
  }
  if (wrapped > 0) {
    warnings.push({
      code: "trace_wrapped",
      message: `${about(label)}: a spike trace reached 16 and wrapped to a negative number, as on the board, which reverses learning. Lower the rates or the rule's time constants.`,
    });
  }
  return warnings;
}

interface HeldConstant {
  name: string;
  requested: number;
  stored: number;
}

/** The numbers that the statements compute with; not those that only fill a table. */
function heldConstants(statements: RuleStatement[], format: RuleFormat): HeldConstant[] {
  const found = new Map<string, HeldConstant>();
  const visit = (node: Expression): void => {
    if ("operands" in node) {
      const table = node.kind === "call" ? node.name : "";
      if (table !== "random_ticks") node.operands.slice(0, table === "decay" ? 1 : undefined).forEach(visit);
      return;
    }
    const [name, requested] =
      node.kind === "name" ? [node.name, format.values.get(node.name)] : [undefined, node.value];
    if (requested === undefined) return;
    const title = name ?? "a number";
    found.set(`${title} ${requested}`, { name: title, requested, stored: format.held(requested, name) });
  };
  statements.flatMap(expressionsOf).forEach(visit);
  return [...found.values()];
}

function checkRange(name: string, value: number, weight: WeightProgram, plan: RulePlan): void {
  const limit = ACCUM_LIMIT / (weight.factors.includes(name) ? 1 : plan.weightGain);
  if (Math.abs(value) < limit) return;
  throw new InputError(
    plan.model.place,
    `${name} is ${value}, which s16.15 cannot hold. Keep it below ${limit}.`,
  );
}

function movedConstants(constants: HeldConstant[], label: string): Warning[] {
  const moved = constants
    .filter(({ requested, stored }) => Math.abs(stored - requested) > TOLERATED_MOVE * Math.abs(requested))
    .map(({ name, requested, stored }) => `${name} of ${shown(requested)} is stored as ${shown(stored)}`);
  if (moved.length === 0) return [];
  const cure = "Use larger values, or --arithmetic float64 to see what they would do unrounded.";
  return [
    {
      code: "learning_constant_rounded",
      message: `${about(label)}: in fixed point ${moved.join(", and ")}. ${cure}`,
    },
  ];
}

function smallSteps(weight: WeightProgram, plan: RulePlan, triplets: boolean, label: string): Warning[] {
  const unit = storedUnit(plan);
  const small = (["potentiate", "depress"] as const)
    .map((action) => ({ action, step: fullStep(weight, action, plan, triplets) }))
    .filter(({ step }) => step !== 0 && Math.abs(step) < unit)
    .map(({ action, step }) => {
      const kind = action === "potentiate" ? "potentiation" : "depression";
      return `a full step of ${kind} is ${shown(Math.abs(step))}, and is stored as ${shown(step < 0 ? unit : 0)}`;
    });
  if (small.length === 0) return [];
  const cure =
    "Raise the amplitudes, or make the unit finer with a lower w_max or max_expected_summed_weight.";
  const message = `${about(label)}: weights are floored to units of ${shown(unit)}, so ${small.join("; ")}. ${cure}`;
  return [{ code: "learning_step_below_unit", message }];
}

/** What a pairing at full strength does, unrounded, to a weight halfway to the ceiling. */
function fullStep(weight: WeightProgram, action: RuleAction, plan: RulePlan, triplets: boolean): number {
  const values = new Map(weightFormat(plan).values);
  const start = ((values.get("w_min") ?? 0) + plan.model.weightCeiling) / 2;
  values.set("w", start).set("x", 1).set("x3", Number(triplets));
  const named = (name: string) => values.get(name) ?? 0;
  for (const statement of [...weight[action], ...weight.finish]) {
    const runs = statement.condition === undefined || evaluate(statement.condition, named) !== 0;
    if (runs && "target" in statement) values.set(statement.target, evaluate(statement.value, named));
  }
  return named("w") - start;
}

function unusedTriplets(label: string): Warning {
  return {
    code: "triplet_terms_unused",
    message: `${about(label)}: the weight rule has no amplitudes for the timing rule's triplet terms, so only pairs count, and sPyNNaker would refuse the combination. Use WeightDependenceAdditiveTriplet.`,
  };
}
