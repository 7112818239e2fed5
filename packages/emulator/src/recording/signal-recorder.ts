import { countBelow } from "@vspin/base";
import type { Column } from "@vspin/compiler";
import type { Recorder } from "@vspin/network";
import type { Arena } from "@vspin/runtime";
import type { SignalChunk } from "../types.ts";

const ARRAYS = { i32: Int32Array, u32: Uint32Array, f32: Float32Array, f64: Float64Array };

/** The neurons from `first` to `last` that a list names, counted from `first`; no list names them all. */
export function neuronsWithin(list: Uint32Array | undefined, first: number, last: number): Uint32Array {
  if (!list) return Uint32Array.from({ length: last - first + 1 }, (_, neuron) => neuron);
  return list.subarray(countBelow(list, first), countBelow(list, last + 1)).map((neuron) => neuron - first);
}

/** Samples one variable of a core's consecutive neurons, in the core's own number format. */
export class SignalRecorder {
  private readonly arena: Arena;
  private readonly recorder: Recorder;
  private readonly column: Column;
  /** Indices into the arena's view of the column's type. */
  private readonly places: Uint32Array;
  private readonly firstColumn: number;
  private values: SignalChunk["values"];
  private firstSample = 0;
  private length = 0;

  constructor(
    arena: Arena,
    recorder: Recorder,
    column: Column,
    core: { address: number; place: number; first: number; last: number },
  ) {
    this.arena = arena;
    this.recorder = recorder;
    this.column = column;
    const start = (core.address + column.offset) / ARRAYS[column.type].BYTES_PER_ELEMENT + core.place;
    this.places = neuronsWithin(recorder.neurons, core.first, core.last).map((neuron) => start + neuron);
    this.firstColumn = recorder.neurons ? countBelow(recorder.neurons, core.first) : core.first;
    this.values = new ARRAYS[column.type](this.places.length);
  }

  get isEmpty(): boolean {
    return this.places.length === 0;
  }

  sample(tick: number): void {
    if (tick % this.recorder.intervalTicks !== 0) return;
    if (this.length === 0) this.firstSample = tick / this.recorder.intervalTicks;
    if (this.length === this.values.length) {
      const longer = new ARRAYS[this.column.type](2 * this.length);
      longer.set(this.values);
      this.values = longer;
    }
    const { places, values, length } = this;
    const memory = this.arena[this.column.type];
    for (let i = 0; i < places.length; i++) values[length + i] = memory[places[i]];
    this.length += places.length;
  }

  takeChunks(segment: number): SignalChunk[] {
    if (this.length === 0) return [];
    const values = this.values.slice(0, this.length);
    this.length = 0;
    const { population, variable } = this.recorder;
    const { firstSample, firstColumn } = this;
    const [columns, unit] = [this.places.length, this.column.unit];
    return [
      { kind: "signal", segment, population, variable, firstSample, firstColumn, columns, values, unit },
    ];
  }
}
