import type { Kernel, KernelPlan } from "../types.ts";
import type { Addon } from "./addon.ts";
import { buildOf, updateOf } from "./kernel.ts";
import { hostProcessor } from "./processor.ts";

/** Below this many neurons, the dearer call outweighs the wider vectors. */
export const LEAST_NEURONS = 48;
// In neuron updates, of a few nanoseconds each. Each step is taken once the kernel has worked about as long as it costs:
// writing the C to look it up, and then running the compiler.
const LOOK_AFTER = 1e7;
const BUILD_AFTER = 5e7;
const POLL_AFTER = 4e6;

/** Yields the updates to let pass before it goes on. */
function* fetch(plan: KernelPlan): Generator<number, Addon | undefined> {
  try {
    const build = buildOf(plan, hostProcessor());
    let addon = build.load();
    if (addon) return addon;
    yield BUILD_AFTER;
    addon = build.load();
    if (addon) return addon;
    build.start();
    while (build.isUnderWay) yield POLL_AFTER;
    return build.load();
  } catch {
    // WebAssembly gives the same bits.
    return undefined;
  }
}

/** Fetches one plan's native code in the background, once its kernels have worked enough to be worth it. */
export class Upgrade {
  addon: Addon | undefined;
  private updatesLeft = LOOK_AFTER;
  private readonly steps: ReturnType<typeof fetch>;

  constructor(plan: KernelPlan) {
    this.steps = fetch(plan);
  }

  private count(updates: number): void {
    this.updatesLeft -= updates;
    if (this.updatesLeft > 0) return;
    const { done, value } = this.steps.next();
    this.updatesLeft = done ? Infinity : value;
    if (done) this.addon = value;
  }

  /** A kernel that changes over between two ticks, when the code is there. */
  apply(kernel: Kernel, memory: WebAssembly.Memory, tablesAddress: number): Kernel {
    let native: Kernel["update"] | undefined;
    return {
      ...kernel,
      update: (core, slot, count, spikes, tick) => {
        if (native) return native(core, slot, count, spikes, tick);
        if (this.addon) native = updateOf(this.addon, memory, tablesAddress);
        else this.count(count);
        return kernel.update(core, slot, count, spikes, tick);
      },
    };
  }
}
