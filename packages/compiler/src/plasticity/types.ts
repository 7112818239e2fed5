import type { Arithmetic, ToolchainVersion } from "@vspin/base";
import type { PlasticityModel } from "@vspin/cells";

/** How many of its own spikes a neuron remembers. */
export const HISTORY_SPIKES = 15;

export interface PlasticityDemand {
  dtcmBytesPerNeuron: number;
  dtcmTableBytes: number;
  /** The last pre spike's tick and traces. */
  rowHeaderWords: number;
  /** In the plastic part of a row; each synapse also has a control half word. */
  halfWordsPerSynapse: number;
}

/** One plastic projection's share of one thread. Rows and synapses are numbered from 0 within it. */
export interface LearnerPlan {
  model: PlasticityModel;
  toolchain: ToolchainVersion;
  arithmetic: Arithmetic;
  timestepMs: number;
  /** Of the target receptor: a stored unit is `2^shift / 2^15 / weightGain`. */
  ringShift: number;
  weightGain: number;
  /** Weights are neither rounded nor limited to 16 bits. */
  exactWeights: boolean;
  /** The size of the whole target population. */
  neurons: number;
  rows: number;
  /** Per synapse: its first weight in stored units, before rounding. */
  weights: Float64Array;
  /** Per synapse: its source and target in their populations, and its whole delay in ticks. */
  sources: Uint32Array;
  targets: Uint32Array;
  delays: Uint16Array;
  /** The most ticks by which `preSpike` can trail `postSpike`, times the most spikes of a neuron in one. */
  longestLagTicks: number;
  /** Four words that seed the projection's draws, which must depend on neurons and ticks, never on order. */
  seed: Uint32Array;
}

export interface Learner {
  /** Ticks never decrease for one neuron. */
  postSpike(neuron: number, tick: number): void;
  /**
   * Updates synapses `first` to `first + count - 1`, which are `row`, for a spike sent in `tick`, and writes
   * what each delivers to `delivered[0..count]`, in stored units. Post spikes after `tick` may be known
   * already and must change nothing. Returns the number of post spikes worked through, for board time.
   */
  preSpike(row: number, first: number, count: number, tick: number, delivered: Float64Array): number;
  /** In stored units. */
  weight(synapse: number): number;
  /** Forgets all spikes and returns to the first weights. */
  reset(): void;
  /** Over all ticks run, resets included. */
  losses(): LearningLosses;
}

/** How often the board's limits changed what was learnt. Counts of several learners add up. */
export interface LearningLosses {
  /** Updates of a synapse that missed a post spike, because it had left the history. */
  forgotten: number;
  /** Traces that left their 16 bits. A row that is split between threads counts on each. */
  wrapped: number;
}
