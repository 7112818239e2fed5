import assemble from "watr/compile";
import { layoutOf } from "./layout.ts";
import { lower } from "./lower/index.ts";
import { moduleText } from "./simd/module.ts";
import { bindStorage } from "./storage.ts";
import type { Kernel, KernelPlan } from "./types.ts";

/** A plan's tick as a WebAssembly SIMD module, which imports one unshared memory. */
export function compileKernel(plan: KernelPlan): Uint8Array<ArrayBuffer> {
  const layout = layoutOf(plan);
  return assemble(moduleText(plan, layout, lower(plan, layout))) as Uint8Array<ArrayBuffer>;
}

/** Fills the plan's tables and joins its compiled module to a memory, which may grow later. */
export function bindKernel(
  plan: KernelPlan,
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  tablesAddress: number,
): Kernel {
  const { exports } = new WebAssembly.Instance(module, { core: { memory, tables: tablesAddress } });
  return {
    ...bindStorage(plan, layoutOf(plan), memory, tablesAddress),
    update: exports.update as Kernel["update"],
  };
}
