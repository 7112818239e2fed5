import { z } from "zod";

const MOST_NAMES = 32;
const MOST_EQUATIONS = 100;

const name = z
  .string()
  .max(64)
  .regex(/^[A-Za-z]\w*$/, "a name starts with a letter and holds letters, digits and _");
const names = z.array(name).max(MOST_NAMES);
const formula = z.union([z.string(), z.number()]);
const equations = z.array(z.string()).max(MOST_EQUATIONS);

function named<Value extends z.ZodType>(value: Value) {
  const few = (all: object) => Object.keys(all).length <= MOST_NAMES;
  return z.record(name, value).refine(few, `at most ${MOST_NAMES} are allowed`);
}

const declarations = {
  name: z.string().min(1).max(100),
  /** A built-in rule to start from. Maps are merged with its own; lists replace its own. */
  extends: z.string(),
  /** With their defaults; null for one that must be given. */
  parameters: named(z.number().nullable()),
  requires: z.array(z.strictObject({ that: z.string(), message: z.string() })).max(MOST_NAMES),
};

/** Variables with their first values. In fixed point traces are fractions and counts are whole. */
const state = { traces: named(formula), counts: named(formula) };

/** `update` runs once per spike of this side's neuron, and `apply` at each synapse that the spike reaches. */
const side = z.strictObject({ ...state, update: equations, apply: equations }).partial();

const timingBehaviour = {
  /** Worked out once in doubles, from the parameters, `dt` and earlier constants. */
  constants: named(formula),
  pre: side,
  post: side,
  synapse: z.strictObject(state).partial(),
  /** What a spike delivers, if not the weight `w` itself. */
  deliver: z.string(),
};

export const timingSchema = z
  .strictObject({
    ...declarations,
    ...timingBehaviour,
    /** The largest share of `w` that `deliver` is expected to reach, for the weight scale. */
    share: formula,
    /** Fraction bits in fixed point. With the board's 11, the default, traces wrap at 16 as the board's do. */
    precision: z.int().min(11).max(32),
    toolchain_4: z.strictObject(timingBehaviour).partial(),
  })
  .partial();

const weightBehaviour = {
  constants: named(formula),
  /** The parameters and constants that are plain factors rather than weights, which decides their rounding. */
  factors: names,
  /** Variables that start from 0 whenever a pre spike arrives. */
  sums: names,
  /** Run for the timing rule's `potentiate(x)` or `potentiate(x, x3)`. */
  potentiate: equations,
  depress: equations,
  /** Run last, before the weight is stored. */
  finish: equations,
};

export const weightSchema = z
  .strictObject({
    ...declarations,
    ...weightBehaviour,
    /** The most that the rule raises a weight to: `w_max` unless given. */
    ceiling: formula,
    toolchain_4: z.strictObject(weightBehaviour).partial(),
  })
  .partial();

/** Says when a synapse changes; with `deliver` and no weight rule, what it delivers. The same as in a file. */
export type TimingDefinition = z.infer<typeof timingSchema>;
/** Says by how much the weight `w` changes. The same as in a network file. */
export type WeightDefinition = z.infer<typeof weightSchema>;

/** A timing rule, to give as the `type` of a timing dependence. It is checked when the network is built. */
export function timingRule(definition: TimingDefinition): TimingDefinition {
  return definition;
}

/** A weight rule, to give as the `type` of a weight dependence. It is checked when the network is built. */
export function weightRule(definition: WeightDefinition): WeightDefinition {
  return definition;
}
