import { placeOf } from "@vspin/base";
import { walk } from "../equations/expression.ts";
import type { TimingDefinition, WeightDefinition } from "./definitions.ts";
import { expressionsOf, type RuleScope } from "./scope.ts";
import type { RuleConstants, RuleStatement, RuleVariable, TimingProgram, WeightProgram } from "./types.ts";

/** The board's STDP counts 2048 as 1.0. */
export const BOARD_TRACE_BITS = 11;

/** Parses and checks a timing rule. `learns` is whether there is a weight rule for it to call. */
export function timingProgram(
  rule: TimingDefinition,
  scope: RuleScope,
  place: string,
  learns: boolean,
): TimingProgram {
  const constants = constantsOf(rule, scope, place);
  const [pre, post, synapse] = (["pre", "post", "synapse"] as const).map((owner) =>
    variablesOf(rule[owner], scope, placeOf(place, owner)),
  );
  const atSynapse = ["w", "tick", "delay", "since_pre", ...namesOf(pre)];
  const sideOf = (side: "pre" | "post", variables: RuleVariable[]) => ({
    variables,
    update: scope.statements(rule[side]?.update, placeOf(place, side, "update"), {
      reads: ["tick", `since_${side}`],
      writes: namesOf(variables),
    }),
    apply: scope.statements(rule[side]?.apply, placeOf(place, side, "apply"), {
      reads: [...atSynapse, "since_post", ...namesOf(post)],
      writes: namesOf(synapse),
      acts: learns,
    }),
  });
  const sides = { pre: sideOf("pre", pre), post: sideOf("post", post) };
  const source = { text: rule.deliver ?? "", place: placeOf(place, "deliver") };
  return {
    constants,
    ...sides,
    synapse,
    deliver:
      rule.deliver === undefined ? undefined : scope.expression(source, [...atSynapse, ...namesOf(synapse)]),
    precision: rule.precision ?? BOARD_TRACE_BITS,
    keepsHistory: post.length + sides.post.apply.length > 0 || mentions(sides.pre.apply, "since_post"),
  };
}

export function weightProgram(rule: WeightDefinition, scope: RuleScope, place: string): WeightProgram {
  const constants = constantsOf(rule, scope, place);
  const { factors = [], sums = [] } = rule;
  for (const name of factors) scope.checkConstantName(name, placeOf(place, "factors"));
  for (const name of sums) scope.declare(name, placeOf(place, "sums"));
  const statements = (list: "potentiate" | "depress" | "finish", reads: string[]) =>
    scope.statements(rule[list], placeOf(place, list), { reads, writes: ["w", ...sums] });
  return {
    constants,
    factors,
    sums,
    potentiate: statements("potentiate", ["x", "x3"]),
    depress: statements("depress", ["x", "x3"]),
    finish: statements("finish", []),
  };
}

/** Whether any of the statements reads `name`. */
export function mentions(statements: RuleStatement[], name: string): boolean {
  let found = false;
  for (const part of statements.flatMap(expressionsOf)) {
    walk(part, (node) => {
      found ||= node.kind === "name" && node.name === name;
    });
  }
  return found;
}

function constantsOf(
  rule: TimingDefinition | WeightDefinition,
  scope: RuleScope,
  place: string,
): RuleConstants {
  return Object.entries(rule.constants ?? {}).map(([name, formula]) => {
    const at = placeOf(place, "constants", name);
    const value = scope.formula(formula, at);
    scope.declareConstant(name, at);
    return { name, value };
  });
}

function variablesOf(state: TimingDefinition["synapse"], scope: RuleScope, place: string): RuleVariable[] {
  return (["trace", "count"] as const).flatMap((kind) =>
    Object.entries(state?.[`${kind}s`] ?? {}).map(([name, formula]) => {
      const at = placeOf(place, `${kind}s`, name);
      scope.declare(name, at);
      return { name, kind, initial: scope.formula(formula, at) };
    }),
  );
}

function namesOf(variables: RuleVariable[]): string[] {
  return variables.map(({ name }) => name);
}
