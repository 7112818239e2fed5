import assemble from "watr/compile";
import { layoutOf } from "./layout.ts";
import { lower } from "./lower/index.ts";
import { moduleText } from "./simd/module.ts";
import { bindStorage } from "./storage.ts";
import type { CodeCache, Kernel, KernelPlan } from "./types.ts";

/** A plan's tick as a WebAssembly SIMD module, which imports one unshared memory. */
export function compileKernel(plan: KernelPlan): Uint8Array<ArrayBuffer> {
  const layout = layoutOf(plan);
  return assemble(moduleText(plan, layout, lower(plan, layout))) as Uint8Array<ArrayBuffer>;
}

export function keyOf(plan: KernelPlan): string {
  // JSON alone would write both infinities as null.
  return JSON.stringify(plan, (_, value) => (typeof value === "number" ? String(value) : value));
}

/** See `Backend.kernel`. */
export function createKernel(
  plan: KernelPlan,
  memory: WebAssembly.Memory,
  tablesAddress: number,
  cache: CodeCache,
): Kernel {
  const key = keyOf(plan);
  const module = cache.get(key) ?? new WebAssembly.Module(compileKernel(plan));
  cache.set(key, module);
  const { exports } = new WebAssembly.Instance(module, { core: { memory, tables: tablesAddress } });
  return {
    ...bindStorage(plan, layoutOf(plan), memory, tablesAddress),
    update: exports.update as Kernel["update"],
  };
}
