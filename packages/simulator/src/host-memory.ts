import { totalmem } from "node:os";
import { FitError } from "@vspin/base";
import { expectedSynapses, type Mapping } from "@vspin/mapper";
import type { Network } from "@vspin/network";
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

function networkBytes(network: Network): number {
  const synapses = network.projections.reduce(
    (sum, projection) => sum + expectedSynapses(network, projection),
    0,
  );
  return (
    synapses * SYNAPSE_BYTES + network.populations.reduce((sum, { size }) => sum + size, 0) * NEURON_BYTES
  );
}

function ringBytes({ network, populations }: Mapping): number {
  const entries = populations.map(
    ({ delayBits, ringShifts }, index) =>
      network.populations[index].size * 2 ** delayBits * ringShifts.length,
  );
  return entries.reduce((sum, count) => sum + count, 0) * RING_ENTRY_BYTES;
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

function checkNetworkBytes(needed: number, available: number): void {
  if (needed <= available) return;
  throw new FitError(
    `This network needs about ${gigabytes(needed)} of this computer's memory, which has ${gigabytes(available)}. ` +
      "Use fewer synapses or a larger computer; `vspin map` profiles it without building them.",
  );
}

/** The part of `checkHostMemory` that needs no mapping, which for such a network would take long. */
export function checkNetworkSize(network: Network): void {
  checkNetworkBytes(networkBytes(network), hostBytes());
}

/** Refuses, before anything is built, what the operating system would otherwise kill halfway. */
export function checkHostMemory(mapping: Mapping, keepsRecordings: boolean, available = hostBytes()): void {
  const needed = networkBytes(mapping.network) + ringBytes(mapping);
  checkNetworkBytes(needed, available);
  const recordings = keepsRecordings ? signalBytes(mapping) : 0;
  if (needed + recordings > available) {
    throw new FitError(
      `The recordings need about ${gigabytes(recordings)} of this computer's memory, which has ${gigabytes(available)}. ` +
        "Record fewer neurons, sample less often, or stream them to a run file without keeping them.",
    );
  }
}
