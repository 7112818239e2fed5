import { cellModel } from "@vspin/cells";
import { BACKENDS, type Backend } from "./backends.ts";
import { type Layout, layoutOf, readValue, writeValue } from "./layout.ts";
import type { Column, Kernel, KernelPlan } from "./types.ts";

/** A plan for one neuron that records everything. `shared` changes the model's defaults. */
export function planFor(cell: unknown, changes: Partial<KernelPlan> = {}): KernelPlan {
  const model = cellModel(cell, "test: cell_type");
  return {
    model,
    toolchain: 7,
    arithmetic: "s16.15",
    keepsQuirks: true,
    timestepMs: 0.1,
    capacity: 1,
    ringStride: Math.max(8, 2 ** Math.ceil(Math.log2(changes.capacity ?? 1))),
    ringShifts: model.receptors.map(() => 4),
    exactWeights: false,
    injected: model.compartments.map((_, index) => index),
    recorded: Object.keys(model.recordable),
    ...changes,
    shared: { ...model.parameters, ...changes.shared },
  };
}

/** One core in a memory of its own, driven as the emulator drives it. */
export class TestCore {
  readonly plan: KernelPlan;
  readonly layout: Layout;
  readonly kernel: Kernel;
  readonly memory: WebAssembly.Memory;
  /** The addresses of the core's block and of its one ring-buffer slot. */
  readonly block: number;
  readonly slot: number;
  private readonly spikes: number;
  private lastView: DataView | undefined;
  private ticks = 0;

  constructor(plan: KernelPlan, backend: Backend = BACKENDS.wasm()) {
    this.plan = plan;
    this.layout = layoutOf(plan);
    const tables = 64;
    this.block = tables + this.layout.tableBytes;
    this.slot = this.block + this.layout.coreBytes;
    this.spikes = this.slot + 8 * plan.ringStride * plan.model.receptors.length + 64;
    this.memory = new WebAssembly.Memory({
      initial: Math.ceil((this.spikes + 4 * plan.capacity + 64) / 65536),
    });
    this.kernel = backend.kernel(plan, this.memory, tables);
    const words = Uint32Array.from(
      { length: 4 * plan.capacity },
      (_, i) => Math.imul(i + 1, 0x9e3779b1) ** 2 % 4294967291,
    );
    this.kernel.seed(this.block, plan.capacity, words);
  }

  get view(): DataView {
    if (this.lastView?.buffer !== this.memory.buffer) this.lastView = new DataView(this.memory.buffer);
    return this.lastView;
  }

  start(
    initial: Record<string, ArrayLike<number>> = {},
    parameters: Record<string, Float64Array> = {},
  ): this {
    const lists = Object.entries(initial).map(([name, values]) => [name, Float64Array.from(values)]);
    this.kernel.setParameters(this.block, this.plan.capacity, parameters);
    this.kernel.resetState(this.block, this.plan.capacity, parameters, Object.fromEntries(lists));
    return this;
  }

  /** Returns the neurons that fire. */
  tick(count = this.plan.capacity): number[] {
    const fired = this.kernel.update(this.block, this.slot, count, this.spikes, this.ticks++);
    return Array.from({ length: fired }, (_, i) => this.view.getUint32(this.spikes + 4 * i, true));
  }

  /** Sets the ring-buffer entry for the next tick. */
  enter(receptor: number, neuron: number, entry: number): void {
    const index = receptor * this.plan.ringStride + neuron;
    if (this.plan.exactWeights) this.view.setFloat64(this.slot + 8 * index, entry, true);
    else this.view.setUint16(this.slot + 2 * index, entry, true);
  }

  /** The same for a weight in nA or uS. */
  deliver(receptor: number, weight: number, neuron = 0): void {
    const entry = weight * this.plan.model.weightGain * 2 ** (15 - (this.plan.ringShifts[receptor] ?? 0));
    this.enter(receptor, neuron, this.plan.exactWeights ? entry : Math.round(entry));
  }

  /** The stored number in a column. */
  raw(name: string, neuron = 0): number {
    const { offset, type } = this.column(name);
    return readValue(this.view, this.block + offset + neuron * this.layout.width, type);
  }

  get(name: string, neuron = 0): number {
    return this.raw(name, neuron) * this.column(name).unit;
  }

  setRaw(name: string, neuron: number, stored: number): void {
    const { offset, type } = this.column(name);
    writeValue(this.view, this.block + offset + neuron * this.layout.width, type, stored);
  }

  set(name: string, value: number, neuron = 0): void {
    const { unit } = this.column(name);
    this.setRaw(name, neuron, this.plan.arithmetic === "s16.15" ? Math.round(value / unit) : value);
  }

  private column(name: string): Column {
    const column = this.layout.columns.get(name);
    if (column === undefined) throw new Error(`no column ${name}`);
    return column;
  }
}
