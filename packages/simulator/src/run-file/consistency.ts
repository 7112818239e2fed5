import type { RecordingChunk, RewiringChunk } from "@vspin/emulator";
import type { RecordedRun } from "../recordings/chunk-index.ts";
import { signalShape } from "../recordings/signals.ts";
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
    mapping.populations.every(({ feeds = 0 }) => feeds < network.populations.length) &&
    cores.every(
      ({ chip, population, first, last }) =>
        chip < chips && first <= last && last < network.populations[population]?.size,
    )
  );
}

export function isWellFormed(chunk: RecordingChunk): boolean {
  if (chunk.kind === "signal")
    return (
      Number.isInteger(chunk.values.length / chunk.columns) &&
      !["spikes", "rewiring"].includes(chunk.variable)
    );
  const columns =
    chunk.kind === "spikes" ? [chunk.neurons] : [chunk.projections, chunk.pre, chunk.post, chunk.formed];
  return columns.every(({ length }) => length === chunk.ticks.length);
}

export function recordingsFit(source: RecordedRun): boolean {
  const { mapping, record } = source.run;
  return record.segmentTicks.every((ticks, segment) =>
    mapping.network.recorders.every((recorder) => {
      const chunks = source.chunks(segment, recorder);
      if (recorder.ofSynapses) {
        const isOwn = (index: number) => mapping.network.projections[index]?.post === recorder.population;
        return chunks.every(
          ({ last, load }) => last < ticks && (load() as RewiringChunk).projections.every(isOwn),
        );
      }
      const { samples, columns } =
        recorder.variable === "spikes"
          ? {
              samples: ticks + recorder.intervalTicks + 1,
              columns: mapping.network.populations[recorder.population].size,
            }
          : signalShape(source, segment, recorder);
      return chunks.every(({ last, lastColumn }) => last < samples && lastColumn < columns);
    }),
  );
}
