import { LINKS_PER_CHIP, type RoutingEntry } from "@vspin/machine";
import type { Mapping } from "@vspin/mapper";

/** One router that a packet passes. */
export interface Hop {
  chip: number;
  /** The chip and link by which it came; both -1 on the sender's own chip. */
  from: number;
  link: number;
  /** No entry matched: the packet went straight on or, on the sender's chip, was lost. */
  unmatched: boolean;
  /** The cores that get a copy here, as indices into the mapping's. */
  cores: number[];
  /** The hops after this one and before `end` are those reached through it. */
  end: number;
}

/** Follows keys through the loaded routing tables. It knows nothing of projections. */
export class TableWalker {
  private readonly mapping: Mapping;
  private readonly coreAt: Map<number, number>[];

  constructor(mapping: Mapping) {
    this.mapping = mapping;
    this.coreAt = mapping.machine.chips.map(() => new Map());
    for (const [index, core] of mapping.cores.entries()) this.coreAt[core.chip].set(core.p, index);
  }

  /**
   * The hops of `key` sent from `chip`, depth first. `uniform` says that every key which differs from it
   * only in the `varying` bits certainly goes the same way.
   */
  walk(chip: number, key: number, varying = 0): { hops: Hop[]; uniform: boolean } {
    const { machine, tables } = this.mapping;
    const hops: Hop[] = [];
    // A real packet in a loop dies of old age; ours dies on meeting a link for the second time.
    const crossed = new Set<number>();
    let uniform = true;

    const match = (table: RoutingEntry[]): RoutingEntry | undefined => {
      for (const entry of table) {
        const difference = (key & entry.mask) ^ entry.key;
        if ((difference & ~varying) !== 0) continue;
        if ((entry.mask & varying) !== 0) uniform = false;
        if (difference === 0) return entry;
      }
      return undefined;
    };

    const visit = (here: number, from: number, link: number): void => {
      const entry = match(tables[here]);
      const cores = (entry?.cores ?? []).flatMap((p) => this.coreAt[here].get(p) ?? []);
      const hop: Hop = { chip: here, from, link, unmatched: !entry, cores, end: 0 };
      hops.push(hop);
      const straightOn = link < 0 ? 0 : 1 << link;
      const links = entry ? entry.links : straightOn;
      for (let exit = 0; exit < LINKS_PER_CHIP; exit++) {
        const next = machine.chips[here].links[exit];
        if ((links & (1 << exit)) === 0 || next < 0 || crossed.has(here * LINKS_PER_CHIP + exit)) continue;
        crossed.add(here * LINKS_PER_CHIP + exit);
        visit(next, here, exit);
      }
      hop.end = hops.length;
    };

    visit(chip, -1, -1);
    return { hops, uniform };
  }
}
