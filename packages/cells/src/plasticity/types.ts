import type { ToolchainVersion } from "@vspin/base";
import type { Expression } from "../equations/expression.ts";

/** A checked rule that changes a synapse's weight or what it delivers. A plain value. */
export interface PlasticityModel {
  name: string;
  /** Where the user wrote it. */
  place: string;
  /** Every parameter, with the value in use. */
  parameters: Record<string, number>;
  /** The most that learning can raise a weight to; 0 if it never rises above its initial value. */
  weightCeiling: number;
  /** What the weight scale must allow for, as a share of the weight: 1 unless the rule delivers less. */
  deliveredShare: number;
  /** Whether a post spike counts at its time plus the synapse's delay. */
  backpropDelay: boolean;
  programs: Record<ToolchainVersion, RuleProgram>;
}

export interface RuleProgram {
  timing: TimingProgram;
  /** Absent where the weight never changes. */
  weight?: WeightProgram;
}

export type RuleAction = "potentiate" | "depress";

/** An assignment, or a call of the weight rule. */
export type RuleStatement =
  | { condition?: Expression; target: string; value: Expression }
  | { condition?: Expression; action: RuleAction; operands: Expression[] };

/** In the order in which they are worked out. */
export type RuleConstants = { name: string; value: Expression }[];

export interface RuleVariable {
  name: string;
  kind: "trace" | "count";
  initial: Expression;
}

interface RuleSide {
  variables: RuleVariable[];
  update: RuleStatement[];
  apply: RuleStatement[];
}

export interface TimingProgram {
  constants: RuleConstants;
  pre: RuleSide;
  post: RuleSide;
  synapse: RuleVariable[];
  deliver?: Expression;
  /** Fraction bits in fixed point. */
  precision: number;
  /** Whether post spikes matter. If so, `pre.apply` runs only once one has reached the synapse. */
  keepsHistory: boolean;
}

export interface WeightProgram extends Record<RuleAction | "finish", RuleStatement[]> {
  constants: RuleConstants;
  factors: string[];
  sums: string[];
}

/** Dopamine's hold on a rule, whose own weight becomes an eligibility trace. Times are in ms. */
export interface Modulation {
  /** The decay of the eligibility trace, and of the dopamine. */
  tauC: number;
  tauD: number;
  wMin: number;
  wMax: number;
}
