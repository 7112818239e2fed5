import { formatCount, formatNumber, sum } from "@vspin/base";
import type { NeuronPopulation, Recorder } from "@vspin/network";
import { type RecordedRun, signalPieces, signalShape } from "@vspin/simulator";
import { plotted } from "./blocks.ts";
import { segmentsOf } from "./recordings.ts";
import type { Signal } from "./types.ts";

const MOST_NEURONS = 4;
/** Over all signals, their times included. */
const MOST_VALUES = 180_000;

/** A column of a recording, or the mean of them all. */
type Column = number | "mean";

function meanOf(values: Float64Array, first: number, length: number): number {
  let total = 0;
  for (let i = first; i < first + length; i++) total += values[i];
  return total / length;
}

/** The lowest and highest of every `step` samples, in the order in which they came, so that no peak is lost. */
export class Envelope {
  readonly #points: number[] = [];
  readonly #step: number;
  #taken = 0;
  #low = 0;
  #high = 0;
  #lowIsLater = false;

  constructor(step: number) {
    this.#step = step;
  }

  add(sample: number): void {
    if (this.#taken++ === 0) this.#low = this.#high = sample;
    if (sample < this.#low) [this.#low, this.#lowIsLater] = [sample, true];
    if (sample > this.#high) [this.#high, this.#lowIsLater] = [sample, false];
    if (this.#taken === this.#step) this.#closeStretch();
  }

  #closeStretch(): void {
    if (this.#step === 1) this.#points.push(this.#low);
    else if (this.#lowIsLater) this.#points.push(this.#high, this.#low);
    else this.#points.push(this.#low, this.#high);
    this.#taken = 0;
  }

  finish(): number[] {
    if (this.#taken > 0) this.#closeStretch();
    return this.#points;
  }
}

function signalOf(source: RecordedRun, recorder: Recorder, mostValues: number): Signal {
  const { mapping, record } = source.run;
  const { variable, intervalTicks } = recorder;
  const { timestepMs } = mapping.network;
  const population = mapping.network.populations[recorder.population] as NeuronPopulation;
  const recorded = recorder.neurons?.length ?? population.size;
  const shown = Math.min(recorded, MOST_NEURONS);
  const columns: Column[] = Array.from({ length: shown }, (_, i) => Math.floor((i * recorded) / shown));
  if (recorded > shown) columns.push("mean");

  const samples = sum(record.segmentTicks) / intervalTicks;
  const points = mostValues / (columns.length + 1);
  const step = samples <= points ? 1 : Math.ceil((2 * samples) / points);
  const pointTicks = step === 1 ? intervalTicks : (step * intervalTicks) / 2;
  const ms: number[] = [];
  const traces = columns.map((column): Signal["traces"][number] => ({
    label:
      column === "mean"
        ? `Mean of ${formatCount(recorded)}`
        : `Neuron ${recorder.neurons?.[column] ?? column}`,
    isMean: column === "mean",
    values: [],
  }));
  for (const { segment, start } of segmentsOf(source)) {
    const envelopes = columns.map(() => new Envelope(step));
    for (const { values } of signalPieces(source, segment, recorder)) {
      for (const [i, column] of columns.entries()) {
        for (let row = 0; row < values.length; row += recorded)
          envelopes[i].add(column === "mean" ? meanOf(values, row, recorded) : values[row + column]);
      }
    }
    for (const [i, envelope] of envelopes.entries())
      for (const value of envelope.finish()) traces[i].values.push(plotted(value));
    const last = (signalShape(source, segment, recorder).samples - 1) * intervalTicks;
    for (let tick = 0; ms.length < traces[0].values.length; tick += pointTicks) {
      ms.push(plotted((start + Math.min(tick, last)) * timestepMs, 12));
    }
  }

  const unit = population.model.recordable[variable];
  const notes = [
    recorded > shown && `${shown} of ${formatCount(recorded)} recorded neurons are shown.`,
    traces.some(({ values }) => !values.every(Number.isFinite)) && "Gaps are values that are not finite.",
    step > 1 &&
      `Thinned for drawing: the lowest and highest value of every ${formatNumber(step * intervalTicks * timestepMs)} ms.`,
  ];
  return {
    title: `${variable} of ${population.label}`,
    axis: unit ? `${variable} (${unit})` : variable,
    note: notes.filter(Boolean).join(" ") || undefined,
    ms,
    traces,
  };
}

export function signalsOf(source: RecordedRun, recorders: Recorder[], budget = MOST_VALUES): Signal[] {
  return recorders.map((recorder) => signalOf(source, recorder, budget / recorders.length));
}
