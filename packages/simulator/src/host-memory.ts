import { totalmem } from "node:os";
import { FitError } from "@vspin/base";
import type { Mapping } from "@vspin/mapper";
import { plannedTicks } from "./steps.ts";

const SYNAPSE_BYTES = 4.5;
const NEURON_BYTES = 80;
const RING_ENTRY_BYTES = 2;
/** A kept sample is held as it arrived and again as a double. */
const SAMPLE_BYTES = 12;

/** What the host has, or what its container allows if that is less. */
function hostBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}

function gigabytes(bytes: number): string {
  return `${Number((bytes / 1e9).toPrecision(3))} GB`;
}

function networkBytes({ network, populations, projections }: Mapping): number {
  let bytes = projections.reduce((sum, plan) => sum + plan.expectedSynapses * SYNAPSE_BYTES, 0);
  for (const [index, { size, kind }] of network.populations.entries()) {
    const { delayBits, ringShifts } = populations[index];
    const ringEntries = kind === "neuron" ? 2 ** delayBits * ringShifts.length : 0;
    bytes += size * (NEURON_BYTES + ringEntries * RING_ENTRY_BYTES);
  }
  return bytes;
}

function signalBytes({ network }: Mapping): number {
  const ticks = plannedTicks(network);
  if (!Number.isFinite(ticks)) return 0;
  let samples = 0;
  for (const { population, variable, neurons, intervalTicks } of network.recorders) {
    const recorded = neurons?.length ?? network.populations[population].size;
    if (variable !== "spikes") samples += (recorded * ticks) / intervalTicks;
  }
  return samples * SAMPLE_BYTES;
}

/** Refuses, before anything is built, what the operating system would otherwise kill halfway. */
export function checkHostMemory(mapping: Mapping, keepsRecordings: boolean, available = hostBytes()): void {
  const needed = networkBytes(mapping);
  if (needed > available) {
    throw new FitError(
      `This network needs about ${gigabytes(needed)} of this computer's memory, which has ${gigabytes(available)}. ` +
        "Use fewer synapses or a larger computer; `vspin map` profiles it without building them.",
    );
  }
  const recordings = keepsRecordings ? signalBytes(mapping) : 0;
  if (needed + recordings > available) {
    throw new FitError(
      `The recordings need about ${gigabytes(recordings)} of this computer's memory, which has ${gigabytes(available)}. ` +
        "Record fewer neurons, sample less often, or stream them to a run file without keeping them.",
    );
  }
}
