import type { RuleVariable, TimingProgram } from "@vspin/cells";
import type { Graph } from "../graph.ts";
import { computeAll } from "../operations.ts";
import { firstValues, firstWeight } from "./formats.ts";
import { lowerRule } from "./lower/index.ts";
import type { RuleGraphs } from "./rule-graphs.ts";
import { HISTORY_SPIKES, type Learner, type LearnerPlan, type LearningLosses } from "./types.ts";

/** A spike's tick, and its side's variables after it. */
interface Stamp {
  tick: number;
  values: number[];
}

/**
 * A learner that does one operation at a time: the oracle of the compiled one. It works out every node of a graph,
 * asks tables for each entry, and keeps every post spike, so it shares none of the other's shortcuts.
 */
export function interpretLearner(plan: LearnerPlan): Learner {
  return new InterpretedLearner(plan);
}

class InterpretedLearner implements Learner {
  private readonly plan: LearnerPlan;
  private readonly timing: TimingProgram;
  private readonly rule: RuleGraphs;
  private readonly variables: Float64Array;
  private readonly nodes: Float64Array;
  private readonly beforePost: Stamp;
  private rows: Stamp[] = [];
  private histories: Stamp[][] = [];
  private synapses: { weight: number; values: number[] }[] = [];
  private forgotten = 0;

  constructor(plan: LearnerPlan) {
    this.plan = plan;
    this.timing = plan.model.programs[plan.toolchain].timing;
    this.rule = lowerRule(plan);
    const { pre, post, start, finish, variables } = this.rule;
    const graphs = [pre.update, pre.apply, post.update, post.apply, start, finish];
    this.nodes = new Float64Array(Math.max(...graphs.map(({ nodes }) => nodes.length)));
    this.variables = new Float64Array(variables.length);
    for (const [i, word] of plan.seed.entries()) this.set(`draw.seed${i}`, word);
    this.beforePost = { tick: 0, values: firstValues(plan, this.timing.post.variables) };
    this.reset();
  }

  postSpike(neuron: number, tick: number): void {
    if (!this.timing.keepsHistory) return;
    const history = this.histories[neuron];
    this.set("draw.source", 0);
    this.set("draw.target", neuron);
    history.push(this.update("post", history.at(-1) ?? this.beforePost, tick));
  }

  preSpike(row: number, first: number, count: number, tick: number, delivered: Float64Array): number {
    if (count === 0) return 0;
    const { plan, timing, rule } = this;
    const last = this.rows[row];
    this.set("draw.source", plan.sources[first]);
    this.set("draw.target", 0);
    const spike = this.update("pre", last, tick);
    this.rows[row] = spike;
    let worked = 0;
    for (let i = 0; i < count; i++) {
      const synapse = this.synapses[first + i];
      const target = plan.targets[first + i];
      const delay = plan.model.backpropDelay ? plan.delays[first + i] : 0;
      this.set("draw.target", target);
      this.set("delay", delay);
      this.set("synapse.weight", synapse.weight);
      this.recall(timing.synapse, synapse.values);
      this.run(rule.start);
      if (timing.keepsHistory) worked += this.pair(this.histories[target], last, spike, delay);
      else this.run(rule.pre.apply);
      this.run(rule.finish);
      synapse.weight = this.get("synapse.weight");
      synapse.values = this.present(timing.synapse);
      delivered[i] = this.get("synapse.delivered");
    }
    return worked;
  }

  weight(synapse: number): number {
    return this.synapses[synapse].weight;
  }

  reset(): void {
    const { plan, timing } = this;
    const [row, values] = [timing.pre.variables, timing.synapse].map((variables) =>
      firstValues(plan, variables),
    );
    this.rows = Array.from({ length: plan.rows }, () => ({ tick: 0, values: row }));
    this.histories = Array.from({ length: plan.neurons }, () => []);
    this.synapses = Array.from(plan.weights, (weight) => ({ weight: firstWeight(plan, weight), values }));
  }

  losses(): LearningLosses {
    return { forgotten: this.forgotten, wrapped: this.get("losses.wrapped") };
  }

  private update(side: "pre" | "post", last: Stamp, tick: number): Stamp {
    const { variables } = this.timing[side];
    this.recall(variables, last.values);
    this.at(tick, side, last.tick);
    this.run(this.rule[side].update);
    return { tick, values: this.present(variables) };
  }

  /** Applies the post spikes that have reached a synapse since the `last` pre spike, and then this one. */
  private pair(history: Stamp[], last: Stamp, spike: Stamp, delay: number): number {
    const { pre, post } = this.timing;
    const known = history.findLastIndex(({ tick }) => tick <= spike.tick) + 1;
    const oldest = Math.max(0, known - HISTORY_SPIKES);
    const remembered = history.slice(oldest, known);
    const hadArrived = (by: Stamp) => (fired: Stamp) => fired.tick <= Math.max(0, by.tick - delay);
    if (oldest > 0 && !hadArrived(last)(history[oldest - 1])) this.forgotten++;

    let previous = remembered.findLast(hadArrived(last));
    const arrived = remembered.filter((fired) => hadArrived(spike)(fired) && !hadArrived(last)(fired));
    this.recall(pre.variables, last.values);
    for (const fired of arrived) {
      this.recall(post.variables, fired.values);
      this.at(fired.tick + delay, "pre", last.tick);
      this.at(fired.tick + delay, "post", (previous?.tick ?? 0) + delay);
      this.run(this.rule.post.apply);
      previous = fired;
    }
    this.recall(pre.variables, spike.values);
    this.at(spike.tick, "pre", last.tick);
    if (previous) {
      this.recall(post.variables, previous.values);
      this.at(spike.tick, "post", previous.tick + delay);
      this.run(this.rule.pre.apply);
    }
    return arrived.length;
  }

  /** Makes it tick `now`, with the last spike of `side` at `then`. */
  private at(now: number, side: "pre" | "post", then: number): void {
    this.set("tick", now);
    this.set("draw.tick", now);
    this.set(`since_${side}`, now - then);
  }

  private run({ nodes, stores }: Graph): void {
    computeAll(nodes, this.nodes, ({ op, n }, index) => {
      if (op === "load") return this.variables[n];
      const { end, at } = this.rule.tables[n];
      return index >= 0 && index < end ? at(index) : 0;
    });
    for (const { offset, node } of stores) this.variables[offset] = this.nodes[node.id];
  }

  private recall(variables: RuleVariable[], values: number[]): void {
    for (const [i, { name }] of variables.entries()) this.set(name, values[i]);
  }

  private present(variables: RuleVariable[]): number[] {
    return variables.map(({ name }) => this.get(name));
  }

  private get(name: string): number {
    return this.variables[this.rule.variables.indexOf(name)];
  }

  private set(name: string, value: number): void {
    this.variables[this.rule.variables.indexOf(name)] = value;
  }
}
