import type { Kernel, KernelLayout } from "@vspin/compiler";
import type { Arena } from "@vspin/runtime";

/**
 * Runs a kernel several times in each tick. The first run takes in the tick's input and gives the samples. `update` lists
 * pairs of a neuron and how often it fired, so `spikes` needs room for two words per neuron.
 */
export function inSubsteps(kernel: Kernel, steps: number, layout: KernelLayout, arena: Arena): Kernel {
  const columns = Object.values(layout.sample);
  return {
    ...kernel,
    update(core, slot, count, spikes, tick) {
      const { i32 } = arena;
      const list = spikes >>> 2;
      const times = new Map<number, number>();
      let samples: Int32Array[] = [];
      for (let step = 0; step < steps; step++) {
        const fired = kernel.update(core, slot, count, spikes, tick);
        for (const neuron of i32.subarray(list, list + fired))
          times.set(neuron, (times.get(neuron) ?? 0) + 1);
        if (step > 0) continue;
        samples = columns.map(({ offset, type }) => {
          const start = (core + offset) >>> 2;
          return i32.slice(start, start + (type === "f64" ? 2 * count : count));
        });
      }
      for (const [index, { offset }] of columns.entries()) i32.set(samples[index], (core + offset) >>> 2);
      i32.set([...times].sort(([a], [b]) => a - b).flat(), list);
      return times.size;
    },
  };
}
