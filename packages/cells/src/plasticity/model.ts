import { InputError, parseWith, placeOf, type ToolchainVersion, unknownName } from "@vspin/base";
import { z } from "zod";
import { evaluate } from "../equations/evaluate.ts";
import { type Expression, equationError, printExpression } from "../equations/expression.ts";
import { ruleValues } from "./constants.ts";
import { type TimingDefinition, timingSchema, type WeightDefinition, weightSchema } from "./definitions.ts";
import { type Dependence, readDependence, shareParameters } from "./dependence.ts";
import { timingProgram, weightProgram } from "./programs.ts";
import { RuleScope } from "./scope.ts";
import { recurrentSingleWindow, SHORT_TERM_RULES, TIMING_RULES } from "./timing-rules.ts";
import type { PlasticityModel, RuleConstants } from "./types.ts";
import { WEIGHT_RULES } from "./weight-rules.ts";

const SYNAPSE_TYPES = ["StaticSynapse", "STDPMechanism", ...Object.keys(SHORT_TERM_RULES)];

const stdpSchema = z.strictObject({
  type: z.literal("STDPMechanism"),
  timing_dependence: z.looseObject({}),
  weight_dependence: z.looseObject({}),
  dendritic_delay_fraction: z
    .literal(1, "on the board the whole delay is dendritic. Set this to 1.")
    .optional(),
  backprop_delay: z.boolean().default(true),
});

/** Checks a file's `synapse` without its weight and delay: STDP, or a short-term rule by name or definition. */
export function plasticityModel(synapse: unknown, place: string): PlasticityModel {
  const { type } = parseWith(z.looseObject({}), synapse, place);
  if (typeof type === "string" && !SYNAPSE_TYPES.includes(type)) {
    throw new InputError(placeOf(place, "type"), unknownName("synapse type", type, SYNAPSE_TYPES));
  }
  if (type !== "STDPMechanism") {
    const rule = readDependence(synapse, place, timingSchema, SHORT_TERM_RULES);
    if (rule.rules[7].deliver !== undefined) return assemble(place, true, rule);
    const cure = 'Give it, such as "w * p", or make this rule the timing dependence of an STDPMechanism.';
    throw new InputError(placeOf(place, "type", "deliver"), `this is missing. ${cure}`);
  }
  const stdp = parseWith(stdpSchema, synapse, place);
  const { dual_fsm = true } = stdp.timing_dependence;
  const timingRules = dual_fsm ? TIMING_RULES : { ...TIMING_RULES, RecurrentRule: recurrentSingleWindow };
  return assemble(
    place,
    stdp.backprop_delay,
    readDependence(stdp.timing_dependence, placeOf(place, "timing_dependence"), timingSchema, timingRules),
    readDependence(stdp.weight_dependence, placeOf(place, "weight_dependence"), weightSchema, WEIGHT_RULES),
  );
}

function assemble(
  place: string,
  backpropDelay: boolean,
  timing: Dependence<TimingDefinition>,
  weight?: Dependence<WeightDefinition>,
): PlasticityModel {
  const parameters = shareParameters(weight ? [timing, weight] : [timing]);
  const under = (toolchain: ToolchainVersion) => ({
    timing: checked("timing", timing, toolchain, parameters, (rule, scope, at) =>
      timingProgram(rule, scope, at, weight !== undefined),
    ),
    weight: weight && checked("weight", weight, toolchain, parameters, weightProgram),
  });
  const [modern, old] = [under(7), under(4)];
  const deliveredShare = modern.timing.figure("share", timing.rules[7].share ?? 1);
  if (deliveredShare === 0) throw new InputError(placeOf(timing.place, "type", "share"), "must be above 0.");
  return {
    name: weight ? `${timing.name} with ${weight.name}` : timing.name,
    place,
    parameters,
    weightCeiling: modern.weight?.figure("ceiling", weight?.rules[7].ceiling ?? "w_max") ?? 0,
    deliveredShare,
    backpropDelay,
    programs: {
      7: { timing: modern.timing.program, weight: modern.weight?.program },
      4: { timing: old.timing.program, weight: old.weight?.program },
    },
  };
}

/** A rule's program, once its parameters have met its demands. Those are tried at a step of 1 ms. */
function checked<
  Rule extends TimingDefinition | WeightDefinition,
  Program extends { constants: RuleConstants },
>(
  kind: "timing" | "weight",
  { rules, place }: Dependence<Rule>,
  toolchain: ToolchainVersion,
  parameters: Record<string, number>,
  build: (rule: Rule, scope: RuleScope, place: string) => Program,
) {
  const rule = rules[toolchain];
  const at = placeOf(place, "type");
  const scope = new RuleScope(kind, Object.keys(parameters), placeOf(at, "parameters"));
  const program = build(rule, scope, at);
  const values = ruleValues(parameters, program.constants, 1);
  const compute = (node: Expression) => evaluate(node, (name) => values.get(name) ?? Number.NaN);
  for (const [index, { that, message }] of (rule.requires ?? []).entries()) {
    if (!compute(scope.formula(that, placeOf(at, "requires", index)))) throw new InputError(place, message);
  }
  for (const { operand, source } of scope.tableSizes) {
    const value = compute(operand);
    if (value > 0 && Number.isFinite(value)) continue;
    const problem = `must be above 0, but is ${value}.`;
    const text = printExpression(operand);
    if (Object.hasOwn(parameters, text)) throw new InputError(placeOf(place, text), problem);
    throw equationError(source, operand.at, `this ${problem}`);
  }
  for (const [name, value] of values) {
    if (Number.isFinite(value)) continue;
    throw new InputError(placeOf(at, "constants", name), `comes to ${value}. Check the parameters in it.`);
  }
  const figure = (field: string, formula: string | number) => {
    const value = compute(scope.formula(formula, placeOf(at, field)));
    if (value >= 0 && Number.isFinite(value)) return value;
    throw new InputError(placeOf(at, field), `must be a magnitude, but comes to ${value}.`);
  };
  return { program, figure };
}
