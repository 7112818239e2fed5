import type { RecordingChunk } from "@vspin/emulator";
import type { Network, Recorder } from "@vspin/network";
import { plannedTicks } from "../steps.ts";
import { ticksRun } from "../time.ts";
import type { Run } from "../types.ts";

/**
 * Checksums catch accidents. These checks are for a file that another program wrote wrongly:
 * whatever is later used as an index or a size must fit what it refers to.
 */
export function isConsistent({ mapping, record, counted }: Run): boolean {
  const { network, machine, cores } = mapping;
  const chips = machine.chips.length;
  return (
    [mapping.populations, record.populations].every(({ length }) => length === network.populations.length) &&
    [mapping.projections, record.projections].every(({ length }) => length === network.projections.length) &&
    [mapping.tables, record.chips].every(({ length }) => length === chips) &&
    record.cores.length === cores.length &&
    (!counted ||
      (counted.cores.length === cores.length && counted.spikesFrom.length === network.populations.length)) &&
    record.segmentTicks.length <= network.steps.length + 1 &&
    ticksRun(record) === plannedTicks(network) &&
    machine.chips.every(
      ({ ethernet, links }) => ethernet < chips && links.every((to) => to >= -1 && to < chips),
    ) &&
    cores.every(
      ({ chip, population, first, last }) =>
        chip < chips && first <= last && last < network.populations[population]?.size,
    )
  );
}

function recordedNeurons(network: Network, recorder: Recorder): number {
  return recorder.neurons?.length ?? network.populations[recorder.population].size;
}

export function chunkFits(
  { mapping: { network }, record }: Run,
  recorder: Recorder,
  chunk: RecordingChunk,
): boolean {
  const ticks = record.segmentTicks[chunk.segment];
  if (chunk.kind === "spikes") {
    const { size } = network.populations[chunk.population];
    return (
      chunk.ticks.length === chunk.neurons.length &&
      chunk.ticks.every((tick) => tick <= ticks + recorder.intervalTicks) &&
      chunk.neurons.every((neuron) => neuron < size)
    );
  }
  if (chunk.kind === "rewiring") {
    const { projections, pre, post, formed } = chunk;
    return (
      [projections, pre, post, formed].every(({ length }) => length === chunk.ticks.length) &&
      chunk.ticks.every((tick) => tick < ticks) &&
      projections.every((index) => network.projections[index]?.post === chunk.population)
    );
  }
  const samples = chunk.values.length / chunk.columns;
  return (
    Number.isInteger(samples) &&
    chunk.firstSample + samples <= Math.ceil(ticks / recorder.intervalTicks) &&
    chunk.firstColumn + chunk.columns <= recordedNeurons(network, recorder)
  );
}
