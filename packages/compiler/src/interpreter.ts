import { printExpression } from "@vspin/cells";
import { FLUSH_INTERVAL, type Graph, isFloat } from "./graph.ts";
import { layoutOf, readValue, writeValue } from "./layout.ts";
import { lower } from "./lower/index.ts";
import { computeAll, unbounded } from "./operations.ts";
import { bindStorage } from "./storage.ts";
import type { Column, Kernel, KernelPlan, Observer } from "./types.ts";

/** A kernel that does one operation of one neuron at a time: the oracle of the compiled one, and its debugger. */
export function interpretKernel(
  plan: KernelPlan,
  memory: WebAssembly.Memory,
  tablesAddress: number,
  observer?: Observer,
): Kernel & { takeInput(core: number, slot: number, count: number): void } {
  const layout = layoutOf(plan);
  const { onInput, flush, step, onSpike } = lower(plan, layout);
  const graphs = [step, onSpike, flush, ...onInput.map(({ graph }) => graph)];
  const values = new Float64Array(Math.max(...graphs.map((graph) => graph?.nodes.length ?? 0)));
  let view = new DataView(memory.buffer);

  function run(graph: Graph, core: number, neuron: number, entry = 0): void {
    const address = core + neuron * layout.width;
    computeAll(graph.nodes, values, ({ op, type, n }, index) => {
      if (op === "ring") return entry;
      const from = op === "load" ? address : tablesAddress + index * layout.width;
      return readValue(view, from + n, type as Column["type"]);
    });
    for (const { offset, node } of graph.stores) {
      writeValue(view, address + offset, node.type as Column["type"], values[node.id]);
    }
    if (observer) report(graph, neuron, values, observer);
  }

  function takeEntry(slot: number, index: number): number {
    const address = slot + index * (plan.exactWeights ? 8 : 2);
    const entry = plan.exactWeights ? view.getFloat64(address, true) : view.getUint16(address, true);
    if (plan.exactWeights) view.setFloat64(address, 0);
    else view.setUint16(address, 0);
    return entry;
  }

  function takeInputOf(neuron: number, core: number, slot: number): void {
    for (const { receptor, graph } of onInput) {
      const entry = takeEntry(slot, receptor * plan.ringStride + neuron);
      if (entry !== 0) run(graph, core, neuron, entry);
    }
  }

  return {
    ...bindStorage(plan, layout, memory, tablesAddress),
    takeInput(core, slot, count) {
      view = new DataView(memory.buffer);
      for (let neuron = 0; neuron < count; neuron++) takeInputOf(neuron, core, slot);
    },
    update(core, slot, count, spikes, tick) {
      view = new DataView(memory.buffer);
      let fired = 0;
      for (let neuron = 0; neuron < count; neuron++) {
        takeInputOf(neuron, core, slot);
        if (flush && tick % FLUSH_INTERVAL === 0) run(flush, core, neuron);
        run(step, core, neuron);
        if (!step.fired || !values[step.fired.id]) continue;
        run(onSpike, core, neuron);
        view.setUint32(spikes + 4 * fired++, neuron, true);
      }
      return fired;
    },
  };
}

function report(graph: Graph, neuron: number, values: Float64Array, observer: Observer): void {
  for (const [id, { when, expression, equation, unit }] of graph.watched) {
    if (when && !values[when.id]) continue;
    const node = graph.nodes[id];
    const operands = node.args.map((arg) => values[arg.id]);
    const wanted = unbounded(node, operands[0], operands[1], operands[2]);
    // A product beyond 2^53 is a little off in doubles, whereas one that wrapped is off by 2^32 or more.
    const overflowed = isFloat(node.type)
      ? !Number.isFinite(values[id]) && (node.op === "select" || operands.every(Number.isFinite))
      : !(Math.abs(wanted - values[id]) <= 1);
    if (overflowed) observer.overflowed(neuron, printExpression(expression), equation, wanted * unit);
  }
  for (const { when, name, node, unit, equation } of graph.assigned) {
    if (!when || values[when.id]) observer.assigned(neuron, name, values[node.id] * unit, equation);
  }
}
