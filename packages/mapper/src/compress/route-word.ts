import { LINKS_PER_CHIP, type RoutingEntry } from "@vspin/machine";

/** One chip's routing table. */
export interface ChipTable {
  x: number;
  y: number;
  entries: RoutingEntry[];
}

const LINK_BITS = BigInt(LINKS_PER_CHIP);

/** In a route word, bits 0 to 5 are the links and bit 6 + p is core p. SpiNNaker2's have more than 53 bits. */
export function entryOf(key: number, mask: number, route: bigint): RoutingEntry {
  const bits = (route >> LINK_BITS).toString(2);
  const cores: number[] = [];
  for (let core = 0; core < bits.length; core++) if (bits[bits.length - 1 - core] === "1") cores.push(core);
  return { key, mask, links: Number(BigInt.asUintN(LINKS_PER_CHIP, route)), cores };
}

export function routeWord({ links, cores }: RoutingEntry): bigint {
  return cores.reduce((word, core) => word | (1n << (LINK_BITS + BigInt(core))), BigInt(links));
}
