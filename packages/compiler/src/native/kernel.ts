import { InputError } from "@vspin/base";
import { layoutOf } from "../layout.ts";
import { lower } from "../lower/index.ts";
import { bindStorage } from "../storage.ts";
import type { Kernel, KernelPlan } from "../types.ts";
import { type Addon, NativeCall } from "./addon.ts";
import { Build } from "./build.ts";
import { kernelSource } from "./module.ts";
import { hostProcessor, type Processor } from "./processor.ts";

export function buildOf(plan: KernelPlan, { vectorBytes, identity }: Processor): Build {
  const layout = layoutOf(plan);
  return new Build(kernelSource(plan, layout, lower(plan, layout), vectorBytes), identity);
}

export function updateOf(addon: Addon, memory: WebAssembly.Memory, tablesAddress: number): Kernel["update"] {
  const call = new NativeCall(addon, memory);
  const { args } = call;
  args[5] = tablesAddress;
  return (core, slot, count, spikes, tick) => {
    args[0] = core;
    args[1] = slot;
    args[2] = count;
    args[3] = spikes;
    args[4] = tick;
    return call.run();
  };
}

function required(make: () => Build): Addon {
  try {
    const build = make();
    return build.load() ?? build.makeNow();
  } catch (error) {
    throw new InputError(
      "--backend native",
      `cannot be had: ${(error as Error).message}. It needs GCC or Clang, as cc or in CC, and a cache folder of your own. ` +
        "--backend auto gives the same results without them.",
    );
  }
}

export function requireNative(): void {
  required(
    () =>
      new Build("static unsigned run(char *m, const unsigned *a) { return 0; }", hostProcessor().identity),
  );
}

/** Waits for the compiler. */
export function nativeKernel(
  plan: KernelPlan,
  memory: WebAssembly.Memory,
  tablesAddress: number,
  processor = hostProcessor(),
): Kernel {
  const storage = bindStorage(plan, layoutOf(plan), memory, tablesAddress);
  const addon = required(() => buildOf(plan, processor));
  return { ...storage, update: updateOf(addon, memory, tablesAddress) };
}
