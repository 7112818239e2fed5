import { sum } from "@vspin/base";
import type { BoardRecord } from "@vspin/emulator";
import { LINKS_PER_CHIP } from "@vspin/machine";
import { type Mapping, type Traffic, totalLinkLoad, trafficByProjection } from "@vspin/mapper";
import { chipUsage, fullestBudgets } from "./budgets.ts";
import { measuredTraffic } from "./measured.ts";
import type { Hotspot, PlacementProfile } from "./types.ts";

const HOTSPOTS = 5;
const CAUSES = 3;

/** What is nearly full and where the packets go. With a run's record, the busiest are those measured to be. */
export function profilePlacement(
  mapping: Mapping,
  expected: Traffic,
  record?: BoardRecord,
): PlacementProfile {
  const measured = measuredTraffic(mapping, record);
  const ports = busiest(measured?.links ?? expected.links);
  const links = ports.map((port) => ({
    chip: Math.floor(port / LINKS_PER_CHIP),
    link: port % LINKS_PER_CHIP,
  }));
  const chips = busiest(measured?.routers ?? expected.routers);
  const spots = [...links, ...chips.map((chip) => ({ chip }))];
  // A counted packet does not say which projection it serves.
  const causes = "counted" in expected ? spots.map(() => new Map()) : trafficByProjection(mapping, spots);
  const hotspot = (spot: number, kind: "links" | "routers", index: number): Hotspot => ({
    x: mapping.machine.chips[spots[spot].chip].x,
    y: mapping.machine.chips[spots[spot].chip].y,
    packets_per_s: expected[kind][index],
    ...(measured && { measured_packets_per_s: measured[kind][index] }),
    projections: mainCauses(mapping, causes[spot]),
  });
  const usage = chipUsage(mapping);
  return {
    budgets: fullestBudgets(mapping, usage),
    link_packets_per_s: totalLinkLoad(expected),
    ...(measured && {
      measured_link_packets_per_s: sum(measured.links),
    }),
    hops: { mean: expected.meanHops, max: expected.maxHops },
    busiest_links: ports.map((port, spot) => ({ link: links[spot].link, ...hotspot(spot, "links", port) })),
    busiest_chips: chips.map((chip, rank) => hotspot(links.length + rank, "routers", chip)),
    chip_usage: usage.filter((chip) => chip.cores + chip.routing_entries > 0),
  };
}

function busiest(loads: number[] | Float64Array): number[] {
  const used = [...loads.keys()].filter((index) => loads[index] > 0);
  return used.sort((a, b) => loads[b] - loads[a]).slice(0, HOTSPOTS);
}

function mainCauses({ network }: Mapping, packets: Map<number, number>): Hotspot["projections"] {
  return [...packets]
    .filter(([, perS]) => perS > 0)
    .sort(([, a], [, b]) => b - a)
    .slice(0, CAUSES)
    .map(([index, perS]) => ({ label: network.projections[index].label, packets_per_s: perS }));
}
