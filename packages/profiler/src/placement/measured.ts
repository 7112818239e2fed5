import { sum } from "@vspin/base";
import type { BoardRecord } from "@vspin/emulator";
import type { Mapping } from "@vspin/mapper";

/** What a run counted, per second of model time and laid out as the expected traffic is. */
export interface Measured {
  links: number[];
  routers: number[];
  ratesHz: number[];
}

/** Nothing without a record, or for a run of no ticks. */
export function measuredTraffic(
  { network, machine, cores }: Mapping,
  record?: BoardRecord,
): Measured | undefined {
  const ticks = sum(record?.segmentTicks ?? []);
  if (!record || ticks === 0) return undefined;
  const seconds = (ticks * network.timestepMs) / 1000;
  const handled = machine.chips.map(() => 0);
  for (const [index, { chip }] of cores.entries()) handled[chip] += record.cores[index].packetsSent;
  for (const [chip, { links }] of machine.chips.entries()) {
    for (const [link, far] of links.entries())
      if (far >= 0) handled[far] += record.chips[chip].linkPackets[link];
  }
  return {
    links: record.chips.flatMap(({ linkPackets }) => linkPackets.map((packets) => packets / seconds)),
    routers: handled.map((packets) => packets / seconds),
    ratesHz: record.populations.map(
      ({ spikes }, index) => spikes / network.populations[index].size / seconds,
    ),
  };
}
