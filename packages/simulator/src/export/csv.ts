import { msOf, type Network, type NeuronPopulation, type Projection, type Recorder } from "@vspin/network";
import { rewiringPieces } from "../recordings/rewiring.ts";
import { signalPieces, signalShape } from "../recordings/signals.ts";
import { spikePieces } from "../recordings/spikes.ts";
import type { RunFile } from "../run-file/reader.ts";
import type { Selection } from "./selection.ts";

const BYTE_ORDER_MARK = "\ufeff";

/** Text as one CSV cell. What a spreadsheet would take for a formula gets an apostrophe in front. */
export function csvCell(text: string): string {
  const safe = /^(\s*[=+\-@]|[\t\r\n])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** Spreadsheets read UTF-8 only after a byte-order mark; plain ASCII goes without, for simpler readers. */
function header(columns: string, labelled: { label: string }[]): string {
  return `${labelled.some(({ label }) => /\P{ASCII}/u.test(label)) ? BYTE_ORDER_MARK : ""}${columns}\n`;
}

function* recorderRows(file: RunFile, segment: number, recorder: Recorder): Generator<string> {
  const { populations, projections, timestepMs } = file.run.mapping.network;
  const population = populations[recorder.population];
  const start = `${segment},${csvCell(population.label)},`;
  if (recorder.ofSynapses) {
    // The value is the source neuron, and its unit the projection.
    const units = projections.map(({ label }) => csvCell(label));
    for (const rewiring of rewiringPieces(file, segment, recorder)) {
      for (const [i, tick] of rewiring.ticks.entries()) {
        const change = rewiring.formed[i] ? "formation" : "elimination";
        yield `${start}${rewiring.post[i]},${msOf(tick, timestepMs)},${change},${rewiring.pre[i]},${units[rewiring.projections[i]]}\n`;
      }
    }
    return;
  }
  if (recorder.variable === "spikes") {
    for (const { ticks, neurons } of spikePieces(file, segment, recorder)) {
      for (let spike = 0; spike < ticks.length; spike++)
        yield `${start}${neurons[spike]},${msOf(ticks[spike], timestepMs)},spikes,1,count\n`;
    }
    return;
  }
  const { columns } = signalShape(file, segment, recorder);
  const variable = csvCell(recorder.variable);
  const unit = csvCell(population.kind === "neuron" ? population.model.recordable[recorder.variable] : "");
  for (const { first, values } of signalPieces(file, segment, recorder)) {
    for (let at = 0, sample = first; at < values.length; sample++) {
      const middle = `,${msOf(sample * recorder.intervalTicks, timestepMs)},${variable},`;
      for (let column = 0; column < columns; column++)
        yield `${start}${recorder.neurons?.[column] ?? column}${middle}${values[at++]},${unit}\n`;
    }
  }
}

/** A weight has the unit of the synaptic value that it adds to. */
function weightUnit(network: Network, { post, receptor, control }: Projection): string {
  if (control && control.kind !== "change") return "dopamine";
  const { model } = network.populations[post] as NeuronPopulation;
  return csvCell(model.recordable[model.receptorKinds[receptor] === "excitatory" ? "gsyn_exc" : "gsyn_inh"]);
}

function* weightRows(file: RunFile): Generator<string> {
  const { network } = file.run.mapping;
  yield header("projection,pre,post,weight,unit,delay_ms", network.projections);
  for (const [index, projection] of network.projections.entries()) {
    const [label, unit] = [csvCell(projection.label), weightUnit(network, projection)];
    for (const { pre, post, weights, delays } of file.connectionPieces(index)) {
      for (let i = 0; i < pre.length; i++)
        yield `${label},${pre[i]},${post[i]},${weights[i]},${unit},${delays[i]}\n`;
    }
  }
}

/** One tidy table: a row per spike or sample or, with `weights`, a row per synapse. */
export function* csvPieces(file: RunFile, { recorders, weights }: Selection): Generator<string> {
  if (weights) return yield* weightRows(file);
  yield header("segment,population,neuron,time_ms,variable,value,unit", file.run.mapping.network.populations);
  for (const segment of file.run.record.segmentTicks.keys()) {
    for (const recorder of recorders) yield* recorderRows(file, segment, recorder);
  }
}
