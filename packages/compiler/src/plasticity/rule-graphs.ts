import type { Graph } from "../graph.ts";
import type { Table } from "./tables.ts";

/** The u32 variables that a draw depends on: the neurons, the tick of the event, and the projection's seed. */
export const DRAW_INPUTS = [
  "draw.source",
  "draw.target",
  "draw.tick",
  "draw.seed0",
  "draw.seed1",
  "draw.seed2",
  "draw.seed3",
] as const;

/**
 * The f64 variables of every rule. A learner sets the first four, and `synapse.weight` before `start`. After `finish`
 * it takes that back, and `synapse.delivered`; both are in stored units. No name of a user's has a dot.
 */
export const COMMON_VARIABLES = [
  "tick",
  "since_pre",
  "since_post",
  "delay",
  "w",
  "synapse.weight",
  "synapse.delivered",
  "losses.wrapped",
] as const;

/**
 * A rule in the form that cells have, as graphs over one set of variables: the offset of a load or a store is an
 * index into `variables`. A back end runs them in the order of the board's deferred update.
 */
export interface RuleGraphs {
  variables: string[];
  /** By the number of an `entry` node. */
  tables: Table[];
  /** `update` runs once for a spike of that side, and `apply` at each synapse that it reaches. */
  pre: { update: Graph; apply: Graph };
  post: { update: Graph; apply: Graph };
  /** Before and after the `apply`s that one pre spike brings to one synapse. */
  start: Graph;
  finish: Graph;
}
