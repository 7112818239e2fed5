import { programOf } from "@vspin/cells";
import { interpretKernel } from "./interpreter.ts";
import type { KernelPlan } from "./types.ts";
import { expressionsOf } from "./usage.ts";
import { namesIn } from "./values.ts";

/** Takes a ring-buffer slot into a core's synapses under the given parameters, which it leaves in the core's block. */
export type EarlyInput = (
  core: number,
  slot: number,
  count: number,
  parameters: Record<string, Float64Array>,
) => void;

/** The part of a plan's tick that takes in input, if what it does depends on any of the `changed` parameters. */
export function earlyInput(
  plan: KernelPlan,
  changed: string[],
  memory: WebAssembly.Memory,
  tablesAddress: number,
): EarlyInput | undefined {
  const { onInput, constants } = programOf(plan);
  const read = new Set(expressionsOf(onInput.flat()).flatMap(namesIn));
  for (const { name, value, onCore = value } of constants.toReversed())
    if (read.has(name)) for (const source of [value, onCore].flatMap(namesIn)) read.add(source);
  if (!changed.some((name) => read.has(name))) return undefined;
  const kernel = interpretKernel(plan, memory, tablesAddress);
  return (core, slot, count, parameters) => {
    kernel.setParameters(core, count, parameters);
    kernel.takeInput(core, slot, count);
  };
}
