import { InputError } from "@vspin/base";
import type { RuleVariable } from "@vspin/cells";
import compile from "watr/compile";
import { HOST_FUNCTIONS } from "../scalar/writer.ts";
import type { CodeCache } from "../types.ts";
import { firstValues, firstWeight } from "./formats.ts";
import { HISTORY_RING, type LearnerLayout, layoutLearner, STAMP_VARIABLES, SYNAPSE } from "./layout.ts";
import { lowerRule } from "./lower/index.ts";
import { LearnerModule } from "./module.ts";
import type { Learner, LearnerPlan, LearningLosses } from "./types.ts";

export const PAGE_BYTES = 65536;
const MOST_PAGES = 65535;

interface Exports {
  post(neuron: number, tick: number): void;
  /** `row` and `synapse` are addresses. */
  pre(row: number, synapse: number, count: number, tick: number, source: number): number;
  forgotten: WebAssembly.Global;
  wrapped: WebAssembly.Global;
}

/** Compiles a rule, and gives it a memory of its own for one projection's synapses. */
export function createLearner(plan: LearnerPlan, cache: CodeCache): Learner {
  return new CompiledLearner(plan, cache);
}

class CompiledLearner implements Learner {
  private readonly plan: LearnerPlan;
  private readonly layout: LearnerLayout;
  /** Addresses of the parts of memory, which follow the tables. */
  private readonly rows: number;
  private readonly histories: number;
  private readonly synapses: number;
  private readonly doubles: Float64Array;
  private readonly words: Uint32Array;
  private readonly delivered: Float64Array;
  private readonly exports: Exports;

  constructor(plan: LearnerPlan, cache: CodeCache) {
    this.plan = plan;
    const { timing } = plan.model.programs[plan.toolchain];
    const rule = lowerRule(plan);
    this.layout = layoutLearner(timing, rule.tables, plan.longestLagTicks);
    const module = compiled(new LearnerModule(timing, rule, this.layout).text(), cache);
    this.rows = this.layout.tableBytes;
    this.histories = this.rows + plan.rows * this.layout.rowBytes;
    this.synapses = this.histories + plan.neurons * this.layout.historyBytes;
    const delivered = this.synapses + plan.weights.length * this.layout.synapseBytes;
    const memory = allocate(delivered + 8 * plan.weights.length, plan);
    this.doubles = new Float64Array(memory.buffer);
    this.words = new Uint32Array(memory.buffer);
    this.delivered = this.doubles.subarray(delivered / 8);

    const { tables } = this.layout;
    for (const { table, address, ready } of tables) {
      for (let index = 0; index < ready; index++) this.doubles[address / 8 + index] = table.at(index);
    }
    const entry = (table: number, index: number) => tables[table].table.at(index);
    const [seed0, seed1, seed2, seed3] = plan.seed;
    const globals = { histories: this.histories, delivered, seed0, seed1, seed2, seed3 };
    const host = { memory, entry, ...HOST_FUNCTIONS, ...globals };
    this.exports = new WebAssembly.Instance(module, { host }).exports as unknown as Exports;
    this.start();
  }

  postSpike(neuron: number, tick: number): void {
    if (this.layout.historyBytes > 0) this.exports.post(neuron, tick);
  }

  preSpike(row: number, first: number, count: number, tick: number, delivered: Float64Array): number {
    if (count === 0) return 0;
    const { rowBytes, synapseBytes } = this.layout;
    const source = this.plan.sources[first];
    const worked = this.exports.pre(
      this.rows + row * rowBytes,
      this.synapses + first * synapseBytes,
      count,
      tick,
      source,
    );
    const from = this.delivered;
    for (let i = 0; i < count; i++) delivered[i] = from[i];
    return worked;
  }

  weight(synapse: number): number {
    return this.doubles[(this.synapses + synapse * this.layout.synapseBytes + SYNAPSE.weight) / 8];
  }

  reset(): void {
    this.words.fill(0, this.rows / 4, this.synapses / 4);
    this.start();
  }

  losses(): LearningLosses {
    return { forgotten: this.exports.forgotten.value, wrapped: this.exports.wrapped.value };
  }

  /** Writes every first value into zeroed rows and histories. */
  private start(): void {
    const { model, toolchain, weights, targets, delays, rows, neurons } = this.plan;
    const { timing } = model.programs[toolchain];
    const { rowBytes, historyBytes, ringLength, stampBytes, synapseBytes } = this.layout;
    const lastStamp = this.histories + HISTORY_RING + (ringLength - 1) * stampBytes;
    this.initialise(timing.pre.variables, this.rows + STAMP_VARIABLES, rowBytes, rows);
    this.initialise(timing.post.variables, lastStamp + STAMP_VARIABLES, historyBytes, neurons);
    this.initialise(timing.synapse, this.synapses + SYNAPSE.variables, synapseBytes, weights.length);
    for (let i = 0, at = this.synapses; i < weights.length; i++, at += synapseBytes) {
      this.doubles[(at + SYNAPSE.weight) / 8] = firstWeight(this.plan, weights[i]);
      this.words[(at + SYNAPSE.target) / 4] = targets[i];
      this.words[(at + SYNAPSE.delay) / 4] = model.backpropDelay ? delays[i] : 0;
    }
  }

  private initialise(variables: RuleVariable[], address: number, stride: number, count: number): void {
    firstValues(this.plan, variables).forEach((value, column) => {
      for (let i = 0; i < count; i++) this.doubles[(address + i * stride) / 8 + column] = value;
    });
  }
}

export function compiled(text: string, cache: CodeCache): WebAssembly.Module {
  const module = cache.get(text) ?? new WebAssembly.Module(compile(text) as Uint8Array<ArrayBuffer>);
  cache.set(text, module);
  return module;
}

function allocate(bytes: number, { model, weights }: LearnerPlan): WebAssembly.Memory {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  if (pages <= MOST_PAGES) return new WebAssembly.Memory({ initial: pages, maximum: pages });
  const size = `${weights.length} plastic synapses need ${(bytes / 2 ** 30).toFixed(1)} GiB on one thread`;
  throw new InputError(model.place, `${size}, which can hold 4. Use more threads, or split the projection.`);
}
