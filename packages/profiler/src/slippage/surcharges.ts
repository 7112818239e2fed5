// What the ledger (`emulator/loops/ledger.ts`) adds to the prices of a tick's packets, rows and words, for expected counts.
import type { Prices } from "@vspin/mapper";

/** What reaches a core in a tick. */
export interface Arrivals {
  packets: number;
  /** Those from senders that are themselves held up by packets. */
  heldUp: number;
  /** Summed over the packets: the cycles of the sender's update. */
  windows: number;
  rows: number;
  words: number;
  /** By their prices. */
  cycles: number;
}

/** For `times` as much as usual. A packet that comes while the last is being worked on saves a restart. */
export function restartCycles(usual: Arrivals, times: number, { restart, window }: Prices): number {
  const [packets, heldUp] = [usual.packets * times, usual.heldUp * times];
  if (!(packets > 1 && usual.windows > 0)) return restart * packets;
  const busyPerPacket = usual.cycles / (usual.windows * window);
  const free = packets - heldUp;
  const findIdle = free * Math.max(0, 1 - free * busyPerPacket) + heldUp / (1 + heldUp * busyPerPacket);
  return restart * (1 + (findIdle * (packets - 1)) / packets);
}

/** Taking in the ring-buffer entries that so many rows, at random times, are expected to reach. */
export function inputCycles(
  { rows, words }: Pick<Arrivals, "rows" | "words">,
  { input, entries }: Prices,
): number {
  return rows > 0 && entries > 0
    ? -input * entries * Math.expm1(-rows * Math.min(1, words / rows / entries))
    : 0;
}
