import { InputError, quoted, roundHalfEven } from "@vspin/base";
import { fixedWave } from "@vspin/cells";
import type { Column } from "@vspin/compiler";
import type { Mapping } from "@vspin/mapper";
import { type CurrentSource, Random, type Waveform } from "@vspin/network";
import type { Arena } from "@vspin/runtime";
import { neuronOf, runsOf, type Slice, sizeOf, type ThreadContext } from "../context.ts";
import { neuronsWithin } from "../recording/signal-recorder.ts";
import { NEVER } from "./source-cores.ts";

const ONE = 2 ** 15;

interface Injection {
  waveform: Waveform;
  /** Counted within the core. */
  neurons: Uint32Array;
  /** One per neuron, for a noisy source. */
  streams: Random[];
  /** How many of a staircase's times have been reached. */
  reached: number;
}

function peakOf(waveform: Waveform): number {
  switch (waveform.type) {
    case "DCSource":
      return Math.abs(waveform.amplitude);
    case "StepCurrentSource":
      return waveform.amplitudes.reduce((most, amplitude) => Math.max(most, Math.abs(amplitude)), 0);
    case "ACSource":
      return Math.abs(waveform.offset) + Math.abs(waveform.amplitude);
    case "NoisyCurrentSource":
      return Math.abs(waveform.mean) + Math.abs(waveform.stdev);
  }
}

/** Refuses a source that a fixed-point column cannot hold, where it would wrap without a word. */
function checkRange(mapping: Mapping, { waveform, population }: CurrentSource, { type, unit }: Column): void {
  if (type !== "i32" || peakOf(waveform) < 2 ** 31 * unit) return;
  throw new InputError(
    `current_sources: the ${waveform.type} into ${quoted(mapping.network.populations[population].label)}`,
    `it reaches ${peakOf(waveform)} nA, and s16.15 holds less than ${2 ** 31 * unit}. Give currents in nA, or use --arithmetic float32.`,
  );
}

/** The sum of the current sources into one compartment of one core's neurons. */
export class Currents {
  private readonly arena: Arena;
  private readonly timestepMs: number;
  private readonly column: Column;
  private readonly address: number;
  private readonly injections: Injection[];
  private readonly sums: Float64Array;
  /** Whether times are cut to ticks with the toolchain's own rounding errors, and waves are the core's. */
  private readonly keepsQuirks: boolean;
  private changeAt = 0;

  /** `noise` seeds the stream of one of `sources` for one neuron of the population. */
  constructor(
    { arena, mapping }: Pick<ThreadContext, "arena" | "mapping">,
    sources: CurrentSource[],
    slice: Slice & { address: number },
    column: Column,
    noise: (source: number, neuron: number) => Uint32Array,
  ) {
    for (const source of sources) checkRange(mapping, source, column);
    this.arena = arena;
    this.timestepMs = mapping.network.timestepMs;
    this.keepsQuirks = mapping.toolchain.keepsQuirks;
    this.column = column;
    this.address = slice.address + column.offset;
    this.sums = new Float64Array(sizeOf(slice));
    this.injections = sources
      .map(({ waveform, neurons: listed }, source) => {
        const neurons = Uint32Array.from(
          runsOf(slice).flatMap(({ place, first, last }) =>
            Array.from(neuronsWithin(listed, first, last), (one) => place + one),
          ),
        );
        const noisy = waveform.type === "NoisyCurrentSource" ? [...neurons] : [];
        const streams = noisy.map((neuron) => new Random(noise(source, neuronOf(slice, neuron))));
        return { waveform, neurons, streams, reached: 0 };
      })
      .filter(({ neurons }) => neurons.length > 0);
  }

  apply(tick: number): void {
    if (tick < this.changeAt) return;
    this.changeAt = NEVER;
    const { sums, column } = this;
    const isFixed = column.type === "i32" || column.type === "u32";
    sums.fill(0);
    for (const injection of this.injections) {
      const { waveform, neurons, streams } = injection;
      const level = this.level(injection, tick);
      if (level === undefined) continue;
      const deviation = waveform.type === "NoisyCurrentSource" ? waveform.stdev : 0;
      for (let i = 0; i < neurons.length; i++) {
        const raw = (deviation === 0 ? level : level + deviation * streams[i].normal()) / column.unit;
        sums[neurons[i]] += isFixed ? roundHalfEven(raw) : raw;
      }
    }
    const memory = this.arena[column.type];
    memory.set(sums, this.address / memory.BYTES_PER_ELEMENT);
  }

  /** The board truncates times to ticks; the margin keeps 0.3 / 0.1 from becoming 2. */
  private ticks(ms: number): number {
    if (this.keepsQuirks) return Math.floor(ms * (1000 / (Math.round(this.timestepMs * 1e9) / 1e6)));
    return Math.floor(ms / this.timestepMs + 1e-6);
  }

  /** A source's current without its noise, or nothing while it is off. Notes when that next changes. */
  private level(injection: Injection, tick: number): number | undefined {
    const { waveform } = injection;
    if (waveform.type === "StepCurrentSource") {
      const { times, amplitudes } = waveform;
      while (injection.reached < times.length && this.ticks(times[injection.reached]) <= tick)
        injection.reached++;
      if (injection.reached < times.length) this.changesAt(this.ticks(times[injection.reached]));
      return injection.reached > 0 ? amplitudes[injection.reached - 1] : undefined;
    }
    const [start, stop] = [this.ticks(waveform.start), this.ticks(waveform.stop)];
    if (tick < start) this.changesAt(start);
    if (tick < start || tick >= stop) return undefined;
    this.changesAt(waveform.type === "DCSource" ? stop : tick + 1);
    if (waveform.type === "DCSource") return waveform.amplitude;
    if (waveform.type === "NoisyCurrentSource") return waveform.mean;
    if (this.keepsQuirks) {
      const [amplitude, offset] = [waveform.amplitude, waveform.offset].map((nA) => roundHalfEven(nA * ONE));
      const sine = fixedWave(waveform.frequency, waveform.phase)(tick - start);
      return (offset + Math.floor((amplitude * sine) / ONE)) / ONE;
    }
    const seconds = ((tick - start) * this.timestepMs) / 1000;
    const turns = waveform.frequency * seconds + waveform.phase / 360;
    return waveform.offset + waveform.amplitude * Math.sin(2 * Math.PI * turns);
  }

  private changesAt(tick: number): void {
    this.changeAt = Math.min(this.changeAt, tick);
  }
}
