import { interpretKernel } from "./interpreter.ts";
import { createKernel } from "./kernel.ts";
import { createLearner } from "./plasticity/compiled.ts";
import { interpretLearner } from "./plasticity/interpreted.ts";
import { SynapseLearner, type SynapseLearnerPlan } from "./plasticity/single/learner.ts";
import { compileSteps, interpretSteps } from "./plasticity/single/steps.ts";
import type { Learner, LearnerPlan } from "./plasticity/types.ts";
import type { CodeCache, Kernel, KernelPlan, Observer } from "./types.ts";

/** A way of running cells and rules. Every back end gives the same bits. */
export interface Backend {
  /** Fills the plan's tables, and binds its kernel to a memory, which may grow later. */
  kernel(plan: KernelPlan, memory: WebAssembly.Memory, tablesAddress: number): Kernel;
  learner(plan: LearnerPlan): Learner;
  synapseLearner(plan: SynapseLearnerPlan): SynapseLearner;
}

interface BackendOptions {
  /** Code to reuse and add to, where several back ends on one thread should share theirs. */
  cache?: CodeCache;
  /** Only the interpreter can tell it of a kernel's values. */
  observer?: Observer;
}

/** A back end cannot be copied to another thread, so workers are sent its name. */
export type BackendName = "webassembly" | "interpreter";

export const BACKENDS: Record<BackendName, (options?: BackendOptions) => Backend> = {
  webassembly: ({ cache = new Map() } = {}) => ({
    kernel: (plan, memory, tablesAddress) => createKernel(plan, memory, tablesAddress, cache),
    learner: (plan) => createLearner(plan, cache),
    synapseLearner: (plan) => new SynapseLearner(plan, (rule) => compileSteps(rule, cache)),
  }),
  interpreter: ({ observer } = {}) => ({
    kernel: (plan, memory, tablesAddress) => interpretKernel(plan, memory, tablesAddress, observer),
    learner: interpretLearner,
    synapseLearner: (plan) => new SynapseLearner(plan, interpretSteps),
  }),
};
