import { interpretKernel } from "./interpreter.ts";
import { createKernel, keyOf } from "./kernel.ts";
import { nativeKernel, requireNative } from "./native/kernel.ts";
import { LEAST_NEURONS, Upgrade } from "./native/upgrade.ts";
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
  /** Whether any of its kernels is native code by now. */
  isNative(): boolean;
}

interface BackendOptions {
  /** Code to reuse and add to, where several back ends on one thread should share theirs. */
  cache?: CodeCache;
  /** Only the interpreter can tell it of a kernel's values. */
  observer?: Observer;
}

/** A back end cannot be copied to another thread, so workers are sent its name. */
export type BackendName = "wasm" | "native" | "auto" | "interpreter";

function webAssembly({ cache = new Map() }: BackendOptions = {}): Backend {
  return {
    kernel: (plan, memory, tablesAddress) => createKernel(plan, memory, tablesAddress, cache),
    learner: (plan) => createLearner(plan, cache),
    synapseLearner: (plan) => new SynapseLearner(plan, (rule) => compileSteps(rule, cache)),
    isNative: () => false,
  };
}

/** Kernels in C, and rules in WebAssembly. Throws where C cannot be built. */
function native(options?: BackendOptions): Backend {
  requireNative();
  return { ...webAssembly(options), kernel: nativeKernel, isNative: () => true };
}

/** WebAssembly, until native code is at hand for a kernel that works hard. */
function auto(options?: BackendOptions): Backend {
  const first = webAssembly(options);
  const upgrades = new Map<string, Upgrade>();
  return {
    ...first,
    kernel(plan, memory, tablesAddress) {
      const kernel = first.kernel(plan, memory, tablesAddress);
      if (plan.capacity < LEAST_NEURONS) return kernel;
      const key = keyOf(plan);
      const upgrade = upgrades.get(key) ?? new Upgrade(plan);
      upgrades.set(key, upgrade);
      return upgrade.apply(kernel, memory, tablesAddress);
    },
    isNative: () => [...upgrades.values()].some(({ addon }) => addon !== undefined),
  };
}

export const BACKENDS: Record<BackendName, (options?: BackendOptions) => Backend> = {
  wasm: webAssembly,
  native,
  auto,
  interpreter: ({ observer } = {}) => ({
    kernel: (plan, memory, tablesAddress) => interpretKernel(plan, memory, tablesAddress, observer),
    learner: interpretLearner,
    synapseLearner: (plan) => new SynapseLearner(plan, interpretSteps),
    isNative: () => false,
  }),
};
