import { totalmem } from "node:os";
import { FitError, significant, sum } from "@vspin/base";
import { expectedSynapses, type Mapping } from "@vspin/mapper";
import { isDynamic, isLocal, isSampled, type Network } from "@vspin/network";
import { plannedTicks } from "./steps.ts";
import type { RunOptions } from "./types.ts";

type Keeping = Pick<RunOptions, "exactWeights" | "keepRecordings">;

const SYNAPSE_BYTES = 4.5;
/** Static synapses take this much more while they are sorted, which is one source population at a time. */
const TAG_BYTES = 2;
/** A plastic synapse, or one with an exact weight, is held in lists, and takes more while they are sorted. */
const LISTED_SYNAPSE_BYTES = 30;
/** Fitted to the peak of building one STDP projection of four million synapses. */
const SORTING_BYTES = 30;
/** Counted from its columns and its place in a row, and for a rewired one its slot. */
const DYNAMIC_SYNAPSE_BYTES = 48;
/** As given, divided by its pool, stored, and its fields. */
const LOCAL_WEIGHT_BYTES = 28;
const NEURON_BYTES = 80;
const RING_ENTRY_BYTES = 2;
/** A kept sample is held as it arrived and again as a double. */
const SAMPLE_BYTES = 12;

/** What the host has, or what its container allows if that is less. */
function hostBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}

function gigabytes(bytes: number): string {
  return `${significant(bytes / 1e9, 3)} GB`;
}

function networkBytes(network: Network, { exactWeights }: Keeping): number {
  let bytes = sum(network.populations.map(({ size }) => size)) * NEURON_BYTES;
  // Projections are sorted one at a time.
  let longestList = 0;
  const staticFrom = network.populations.map(() => 0);
  for (const projection of network.projections) {
    if (isLocal(projection.connector)) {
      bytes += projection.connector.weights.length * LOCAL_WEIGHT_BYTES;
      continue;
    }
    const synapses = expectedSynapses(network, projection);
    if (isDynamic(projection)) {
      const slots = (projection.rewiring?.slots ?? 0) * network.populations[projection.post].size;
      bytes += Math.max(synapses, 2 * slots) * DYNAMIC_SYNAPSE_BYTES;
      continue;
    }
    const isListed = exactWeights || projection.plasticity !== undefined;
    bytes += synapses * (isListed ? LISTED_SYNAPSE_BYTES : SYNAPSE_BYTES);
    if (isListed) longestList = Math.max(longestList, synapses);
    else staticFrom[projection.pre] += synapses;
  }
  return bytes + longestList * SORTING_BYTES + staticFrom.reduce((a, b) => Math.max(a, b), 0) * TAG_BYTES;
}

function ringBytes({ network, populations }: Mapping): number {
  const entries = populations.map(
    ({ delayBits, ringShifts }, index) =>
      network.populations[index].size * 2 ** delayBits * ringShifts.length,
  );
  return sum(entries) * RING_ENTRY_BYTES;
}

function signalBytes({ network }: Mapping): number {
  const ticks = plannedTicks(network);
  if (!Number.isFinite(ticks)) return 0;
  let samples = 0;
  for (const { population, neurons, intervalTicks } of network.recorders.filter(isSampled)) {
    const recorded = neurons?.length ?? network.populations[population].size;
    samples += (recorded * ticks) / intervalTicks;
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
export function checkNetworkSize(network: Network, options: Keeping): void {
  checkNetworkBytes(networkBytes(network, options), hostBytes());
}

/** Refuses, before anything is built, what the operating system would otherwise kill halfway. */
export function checkHostMemory(mapping: Mapping, options: Keeping, available = hostBytes()): void {
  const needed = networkBytes(mapping.network, options) + ringBytes(mapping);
  checkNetworkBytes(needed, available);
  const recordings = options.keepRecordings === false ? 0 : signalBytes(mapping);
  if (needed + recordings > available) {
    throw new FitError(
      `The recordings need about ${gigabytes(recordings)} of this computer's memory, which has ${gigabytes(available)}. ` +
        "Record fewer neurons, sample less often, or stream them to a run file without keeping them.",
    );
  }
}
