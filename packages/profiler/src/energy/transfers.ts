import type { Mapping } from "@vspin/mapper";
import { CORE_KINDS } from "@vspin/mapper";

/** Each board has its own 100 Mbit/s port. A real host does not fill it, so real transfers take longer. */
const ETHERNET_BYTES_PER_S = 100e6 / 8;

/** How long it takes to load a network and to read its recordings back, going by the busiest board. */
export function transferSeconds(mapping: Mapping, ticks: number): { loading: number; extraction: number } {
  const { network, machine, cores } = mapping;
  const bytesPerNeuronTick = network.populations.map(() => 0);
  for (const { population, variable, neurons, intervalTicks, ofSynapses } of network.recorders) {
    if (ofSynapses) continue;
    const share = (neurons?.length ?? Infinity) / network.populations[population].size;
    // A spike is a bit in every tick; any other value is a word.
    bytesPerNeuronTick[population] +=
      (Math.min(1, share) * (variable === "spikes" ? 1 / 8 : 4)) / intervalTicks;
  }
  const loaded = new Map<number, number>();
  const extracted = new Map<number, number>();
  for (const { kind, population, first, last, chip, sdramBytes } of cores) {
    const board = machine.chips[chip].ethernet;
    const perTick = CORE_KINDS[kind].fires ? bytesPerNeuronTick[population] * (last - first + 1) : 0;
    const reserved = perTick * Math.min(ticks, mapping.recording.pieceTicks ?? 0);
    loaded.set(board, (loaded.get(board) ?? 0) + Math.max(0, sdramBytes - reserved));
    extracted.set(board, (extracted.get(board) ?? 0) + perTick * ticks);
  }
  const seconds = (bytes: Map<number, number>) => Math.max(0, ...bytes.values()) / ETHERNET_BYTES_PER_S;
  return { loading: seconds(loaded), extraction: seconds(extracted) };
}
