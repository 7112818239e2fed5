import { sum } from "@vspin/base";
import { dmaWordsOf } from "../accounting/counters.ts";
import type { Block, IncomingProjection } from "./blocks.ts";
import { RowSorter } from "./row-sorter.ts";
import type { Kind, RowParts, RowStore, Sender } from "./rows.ts";
import { Targets } from "./targets.ts";

export function storeRows(parts: RowParts, projections: IncomingProjection[]): RowStore {
  const { network } = parts.context.mapping;
  const byPopulation = network.populations.map((): IncomingProjection[] => []);
  for (const incoming of projections)
    byPopulation[network.projections[incoming.projection].pre].push(incoming);

  const kinds: Kind[] = [];
  const senders = byPopulation.flatMap((from, population): Sender[] => {
    if (from.length === 0) return [];
    const blocks = [...parts.blocks.of(from)];
    const firstKind = kinds.length;
    for (const delayed of [false, true])
      for (const block of blocks) kinds.push(kindOf(parts, block, delayed));
    return [
      {
        population,
        blocks,
        firstKind,
        synapses: countSynapses(blocks, network.populations[population].size),
      },
    ];
  });

  const sizes = senders.map(({ synapses }) => sum(synapses));
  const store = {
    words: sum(sizes),
    kinds,
    targets: new Targets(parts.rings),
    rowsAt: new Uint32Array(parts.fabric.routeOf.length),
  };
  const mostSynapses = sizes.reduce((a, b) => Math.max(a, b), 0);
  const sorter = new RowSorter(parts, store, mostSynapses);
  for (const sender of senders) sorter.store(sender);
  return store;
}

function kindOf({ context: { mapping } }: RowParts, { localCore, incoming }: Block, delayed: boolean): Kind {
  const fetches = mapping.toolchain.filtersEmptyRows ? 1 : 0;
  const { receptor } = mapping.network.projections[incoming.projection];
  return {
    localCore,
    receptor,
    fetches,
    dmaWords: fetches * dmaWordsOf(mapping, incoming.projection, delayed),
  };
}

/** Drawing the sources twice is quicker than holding the words until their places are known, and takes less memory. */
function countSynapses(blocks: Block[], neurons: number): Uint32Array {
  const counts = new Uint32Array(neurons);
  for (const { incoming, first, last } of blocks) {
    for (let target = first; target <= last; target++) {
      const count = incoming.wiring.drawSources(target);
      tally(counts, incoming.wiring.sources, count);
    }
  }
  return counts;
}

function tally(counts: Uint32Array, sources: Uint32Array, count: number): void {
  for (let i = 0; i < count; i++) counts[sources[i]]++;
}
