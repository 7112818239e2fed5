import { sum } from "@vspin/base";
import { type BoardRecord, TableWalker } from "@vspin/emulator";
import { LINKS_PER_CHIP } from "@vspin/machine";
import type { Mapping, Traffic } from "@vspin/mapper";
import { measuredTraffic } from "./measured.ts";

/** Follows each core's first key through the loaded tables, and weighs its way by the packets that the core sent. */
function hopsOf(mapping: Mapping, record: BoardRecord): Pick<Traffic, "meanHops" | "maxHops"> {
  const walker = new TableWalker(mapping);
  let [deliveries, deliveryHops, maxHops] = [0, 0, 0];
  for (const [index, { chip, key }] of mapping.cores.entries()) {
    const depths = new Map([[-1, -1]]);
    for (const hop of key === null ? [] : walker.walk(chip, key).hops) {
      const depth = (depths.get(hop.from) ?? 0) + 1;
      depths.set(hop.chip, depth);
      if (hop.cores.length === 0) continue;
      deliveries += record.cores[index].packetsSent;
      deliveryHops += record.cores[index].packetsSent * depth;
      maxHops = Math.max(maxHops, depth);
    }
  }
  return { meanHops: deliveries > 0 ? deliveryHops / deliveries : 0, maxHops };
}

/** What stands in for the expected traffic where the real toolchain has mapped the network, and so nothing is expected. */
export function countedTraffic(mapping: Mapping, record: BoardRecord): Traffic & { counted: true } {
  const { length } = mapping.machine.chips;
  const measured = measuredTraffic(mapping, record);
  const seconds = (Math.max(1, sum(record.segmentTicks)) * mapping.network.timestepMs) / 1000;
  return {
    counted: true,
    links: measured ? Float64Array.from(measured.links) : new Float64Array(length * LINKS_PER_CHIP),
    routers: measured ? Float64Array.from(measured.routers) : new Float64Array(length),
    sent: Float64Array.from(record.cores, ({ packetsSent }) => packetsSent / seconds),
    received: Float64Array.from(record.cores, ({ packetsReceived }) => packetsReceived / seconds),
    ...hopsOf(mapping, record),
  };
}
