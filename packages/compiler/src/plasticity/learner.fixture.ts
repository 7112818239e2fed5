import { plasticityModel } from "@vspin/cells";
import { BACKENDS, type Backend } from "../backends.ts";
import type { LearnerPlan } from "./types.ts";

export function stdp(timing: object, weight: object, more: object = {}) {
  return { type: "STDPMechanism", timing_dependence: timing, weight_dependence: weight, ...more };
}

const compiled = BACKENDS.wasm();

export const EXACT = { arithmetic: "float64", exactWeights: true } as const;

export interface Trial extends Partial<LearnerPlan> {
  backend?: Backend;
  synapse: object;
  /** In PyNN's units. */
  weight: number;
  delay?: number;
  pre: number[];
  post: number[];
}

/** One synapse through two trains of ticks. Post spikes are told `longestLagTicks` ahead. */
export function learn({ backend = compiled, synapse, weight, delay = 1, pre, post, ...options }: Trial) {
  const { ringShift = 1, weightGain = 1, longestLagTicks = 0 } = options;
  const unit = 2 ** (ringShift - 15) / weightGain;
  const learner = backend.learner({
    model: plasticityModel(synapse, "test"),
    toolchain: 7,
    arithmetic: "s16.15",
    timestepMs: 1,
    exactWeights: false,
    neurons: 1,
    rows: 1,
    weights: Float64Array.of(weight / unit),
    sources: Uint32Array.of(0),
    targets: Uint32Array.of(0),
    delays: Uint16Array.of(delay),
    seed: Uint32Array.of(1, 2, 3, 4),
    ...options,
    ringShift,
    weightGain,
    longestLagTicks,
  });
  const buffer = new Float64Array(1);
  let [told, worked] = [0, 0];
  const delivered = pre.map((tick) => {
    while (told < post.length && post[told] <= tick + longestLagTicks) learner.postSpike(0, post[told++]);
    worked += learner.preSpike(0, 0, 1, tick, buffer);
    return buffer[0];
  });
  return { learner, unit, delivered, worked, stored: learner.weight(0), weight: learner.weight(0) * unit };
}
