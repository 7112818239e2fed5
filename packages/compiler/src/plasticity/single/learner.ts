import type { Modulation, RuleVariable } from "@vspin/cells";
import { firstValues, type RulePlan } from "../formats.ts";
import { lowerRule } from "../lower/index.ts";
import type { RuleGraphs } from "../rule-graphs.ts";
import type { LearnerPlan, LearningLosses } from "../types.ts";
import { fadingRule, ThirdFactor } from "./dopamine.ts";
import { EVENT, Histories, NEVER } from "./history.ts";
import type { RuleSteps } from "./steps.ts";

export interface SynapseLearnerPlan extends RulePlan, Pick<LearnerPlan, "neurons" | "rows" | "seed"> {
  /** The most that it holds at a time. */
  synapses: number;
  modulation?: Modulation;
  /** Whether the toolchain's faults are reproduced. */
  keepsQuirks: boolean;
}

/** Offsets in a synapse: its weight, that of the rule (which under dopamine is the eligibility), and its variables. */
const WEIGHT = 0;
const RULE_WEIGHT = 1;
const SYNAPSE_VARIABLES = 2;

/**
 * The board's deferred update, a synapse at a time: for rows that change their members, and for rules under dopamine.
 * A `Learner` is quicker where neither is needed. Calls come in the order of time, and weights are in stored units.
 */
export class SynapseLearner {
  /** Events that `update` has worked through, for board time. The caller may clear it. */
  worked = 0;
  /** Events that a board takes for the wrong kind: see `pair`. */
  misread = 0;
  private readonly plan: SynapseLearnerPlan;
  private readonly steps: RuleSteps;
  private readonly fading: RuleSteps | undefined;
  private readonly factor: ThirdFactor | undefined;
  private readonly histories: Histories;
  private readonly keepsHistory: boolean;
  /** Positions among the rule's variables. */
  private readonly at: Record<keyof typeof NAMES, number>;
  private readonly of: Record<"pre" | "post" | "synapse", number[]>;
  private readonly first: Record<"pre" | "synapse", number[]>;
  /** A row is the tick of its last spike, and then its variables. `before` is the open row as it was. */
  private readonly rows: Float64Array;
  private readonly before: Float64Array;
  private readonly synapses: Float64Array;
  private openRow = 0;
  private forgotten = 0;
  private wrapped = 0;

  constructor(plan: SynapseLearnerPlan, makeSteps: (rule: RuleGraphs) => RuleSteps) {
    const { timing } = plan.model.programs[plan.toolchain];
    const rule = lowerRule(plan);
    const positions = (variables: RuleVariable[]) =>
      variables.map(({ name }) => rule.variables.indexOf(name));
    const fading = plan.modulation && fadingRule(plan);
    this.plan = plan;
    this.steps = makeSteps(rule);
    this.fading = fading && makeSteps(lowerRule({ ...plan, model: fading }));
    this.factor = plan.modulation && new ThirdFactor(plan, plan.modulation, plan.keepsQuirks);
    this.keepsHistory = timing.keepsHistory;
    this.histories = new Histories(plan.neurons, firstValues(plan, timing.post.variables));
    this.at = Object.fromEntries(
      Object.entries(NAMES).map(([key, name]) => [key, rule.variables.indexOf(name)]),
    ) as SynapseLearner["at"];
    this.of = {
      pre: positions(timing.pre.variables),
      post: positions(timing.post.variables),
      synapse: positions(timing.synapse),
    };
    this.first = { pre: firstValues(plan, timing.pre.variables), synapse: firstValues(plan, timing.synapse) };
    this.before = new Float64Array(1 + this.of.pre.length);
    this.rows = new Float64Array(plan.rows * this.before.length);
    this.synapses = new Float64Array(plan.synapses * (SYNAPSE_VARIABLES + this.of.synapse.length));
    for (const [i, word] of plan.seed.entries())
      this.steps.variables[rule.variables.indexOf(`draw.seed${i}`)] = word;
    this.reset();
  }

  /** Forgets all spikes. The caller places the synapses again. */
  reset(): void {
    this.histories.clear();
    const blank = [0, ...this.first.pre];
    for (let at = 0; at < this.rows.length; at += blank.length) this.rows.set(blank, at);
  }

  /** Makes `synapse` a new one. */
  place(synapse: number, weight: number): void {
    this.synapses.set([weight, this.factor ? 0 : weight, ...this.first.synapse], this.positionOf(synapse));
  }

  weight(synapse: number): number {
    return this.synapses[this.positionOf(synapse) + WEIGHT];
  }

  /** The weight as the rule sees it: under dopamine, the eligibility. */
  ruleWeight(synapse: number): number {
    return this.synapses[this.positionOf(synapse) + RULE_WEIGHT];
  }

  losses(): LearningLosses {
    return { forgotten: this.forgotten, wrapped: this.wrapped + this.steps.variables[this.at.wrapped] };
  }

  postSpike(neuron: number, tick: number): void {
    this.file(neuron, tick, 0, this.steps);
  }

  /** `dose` is in `DOPAMINE_STEPS`, and negative for a punishment. */
  dopamine(neuron: number, tick: number, dose: number): void {
    this.file(neuron, tick, dose, this.fading);
  }

  /** Opens a row for a spike of its source. `update` then takes each of its synapses. */
  preSpike(row: number, source: number, tick: number): void {
    const { rows, before, at } = this;
    const { variables } = this.steps;
    this.openRow = row * before.length;
    for (let i = 0; i < before.length; i++) before[i] = rows[this.openRow + i];
    variables[at.source] = source;
    variables[at.target] = 0;
    load(variables, this.of.pre, before, 1);
    this.setTime(variables, tick, at.sincePre, before[0]);
    this.steps.preUpdate();
    rows[this.openRow] = tick;
    save(variables, this.of.pre, rows, this.openRow + 1);
  }

  /** Returns what the synapse delivers. `delay` is in ticks. */
  update(synapse: number, target: number, delay: number): number {
    const { synapses, steps, at, factor } = this;
    const { variables } = steps;
    const own = this.positionOf(synapse);
    const dendritic = this.plan.model.backpropDelay ? delay : 0;
    variables[at.target] = target;
    variables[at.delay] = dendritic;
    variables[at.weight] = synapses[own + RULE_WEIGHT];
    load(variables, this.of.synapse, synapses, own + SYNAPSE_VARIABLES);
    steps.start();
    this.pair(target, dendritic, synapses[own + WEIGHT]);
    steps.finish();
    save(variables, this.of.synapse, synapses, own + SYNAPSE_VARIABLES);
    synapses[own + RULE_WEIGHT] = factor ? factor.stored(variables[at.w]) : variables[at.weight];
    synapses[own + WEIGHT] = factor ? factor.close() : variables[at.weight];
    return factor ? synapses[own + WEIGHT] : variables[at.delivered];
  }

  /** Adds an event to a neuron's history. `steps` are those that carry the rule's traces to it, if any do. */
  private file(neuron: number, tick: number, dose: number, steps: RuleSteps | undefined): void {
    const { events } = this.histories;
    const event = this.histories.repeatLatest(neuron);
    if (this.factor) {
      const level =
        this.factor.faded(events[event + EVENT.dopamine], tick - events[event + EVENT.tick]) + dose;
      events[event + EVENT.dopamine] = this.factor.held(level);
      if (events[event + EVENT.dopamine] !== level) this.wrapped++;
    }
    events[event + EVENT.tick] = tick;
    events[event + EVENT.isDopamine] = Number(steps !== this.steps);
    if (!steps) return;
    const { variables } = steps;
    variables[this.at.source] = 0;
    variables[this.at.target] = neuron;
    load(variables, this.of.post, events, event + EVENT.variables);
    this.setTime(variables, tick, this.at.sincePost, Math.max(0, events[event + EVENT.stamped]));
    steps.postUpdate();
    save(variables, this.of.post, events, event + EVENT.variables);
    events[event + EVENT.stamped] = tick;
  }

  /** Applies the events that have reached a synapse since its row's last spike, and then this spike. */
  private pair(target: number, delay: number, weight: number): void {
    const { histories, steps, at, factor } = this;
    const { events, stride } = histories;
    const { variables } = steps;
    const [last, tick] = [this.before[0], this.rows[this.openRow]];
    const oldest = histories.firstOf(target);
    const end = oldest + histories.counts[target] * stride;
    let stop = end;
    while (stop > oldest && events[stop - stride + EVENT.tick] > Math.max(0, tick - delay)) stop -= stride;
    let next = stop;
    while (next > oldest && events[next - stride + EVENT.tick] > Math.max(0, last - delay)) next -= stride;
    if (histories.forgottenTick[target] > Math.max(0, last - delay)) this.forgotten++;

    const previous = next - stride;
    let stamped = next > oldest ? events[previous + EVENT.stamped] : NEVER;
    factor?.open(
      weight,
      last,
      next > oldest
        ? factor.faded(events[previous + EVENT.dopamine], last - events[previous + EVENT.tick])
        : 0,
    );
    // The board reads the kinds from the end of the history, although that may not have reached the synapse yet.
    const boardSlip = this.fading ? end - stop : 0;
    const slip = this.plan.keepsQuirks ? boardSlip : 0;
    load(variables, this.of.pre, this.before, 1);
    for (; next < stop; next += stride, this.worked++) {
      const arrival = events[next + EVENT.tick] + delay;
      if (factor) {
        variables[at.w] = factor.advance(arrival, variables[at.w]);
        factor.level = events[next + EVENT.dopamine];
      }
      if (events[next + boardSlip + EVENT.isDopamine] !== events[next + EVENT.isDopamine]) this.misread++;
      if (events[next + slip + EVENT.isDopamine] === 0) {
        load(variables, this.of.post, events, next + EVENT.variables);
        this.setTime(variables, arrival, at.sincePre, last);
        variables[at.sincePost] = arrival - (Math.max(0, stamped) + delay);
        steps.postApply();
      }
      stamped = events[next + EVENT.stamped];
    }

    if (factor && stop > oldest) variables[at.w] = factor.advance(tick, variables[at.w]);
    if (stamped === NEVER && this.keepsHistory) return;
    load(variables, this.of.pre, this.rows, this.openRow + 1);
    if (stamped !== NEVER) load(variables, this.of.post, events, stop - stride + EVENT.variables);
    this.setTime(variables, tick, at.sincePre, last);
    variables[at.sincePost] = tick - (stamped + delay);
    steps.preApply();
  }

  /** Makes it tick `now`, with one side's last spike at `then`. */
  private setTime(variables: Float64Array, now: number, since: number, then: number): void {
    variables[this.at.tick] = now;
    variables[this.at.drawTick] = now;
    variables[since] = now - then;
  }

  private positionOf(synapse: number): number {
    return synapse * (SYNAPSE_VARIABLES + this.of.synapse.length);
  }
}

const NAMES = {
  source: "draw.source",
  target: "draw.target",
  drawTick: "draw.tick",
  tick: "tick",
  sincePre: "since_pre",
  sincePost: "since_post",
  delay: "delay",
  w: "w",
  weight: "synapse.weight",
  delivered: "synapse.delivered",
  wrapped: "losses.wrapped",
};

function load(variables: Float64Array, positions: number[], from: Float64Array, start: number): void {
  for (let i = 0; i < positions.length; i++) variables[positions[i]] = from[start + i];
}

function save(variables: Float64Array, positions: number[], into: Float64Array, start: number): void {
  for (let i = 0; i < positions.length; i++) into[start + i] = variables[positions[i]];
}
