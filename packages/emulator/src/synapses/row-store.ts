import { sum } from "@vspin/base";
import { dmaWordsOf } from "../accounting/counters.ts";
import type { Block, Source } from "./blocks.ts";
import { RowSorter } from "./row-sorter.ts";
import type { Kind, RowContext, RowStore, Sender } from "./rows.ts";
import { Targets } from "./targets.ts";

export function storeRows(context: RowContext, sources: Source[]): RowStore {
  const { network } = context.setup.mapping;
  const byPopulation = network.populations.map((): Source[] => []);
  for (const source of sources) byPopulation[network.projections[source.projection].pre].push(source);

  const kinds: Kind[] = [];
  const senders = byPopulation.flatMap((from, population): Sender[] => {
    if (from.length === 0) return [];
    const blocks = [...context.blocks.of(from)];
    const firstKind = kinds.length;
    for (const delayed of [false, true])
      for (const block of blocks) kinds.push(kindOf(context, block, delayed));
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
    targets: new Targets(context.rings),
    rowsAt: new Uint32Array(context.fabric.routeOf.length),
  };
  const mostSynapses = sizes.reduce((a, b) => Math.max(a, b), 0);
  const sorter = new RowSorter(context, store, mostSynapses);
  for (const sender of senders) sorter.store(sender);
  return store;
}

function kindOf({ setup: { mapping } }: RowContext, { slot, source }: Block, delayed: boolean): Kind {
  const fetches = mapping.toolchain.filtersEmptyRows ? 1 : 0;
  const { receptor } = mapping.network.projections[source.projection];
  return { slot, receptor, fetches, dmaWords: fetches * dmaWordsOf(mapping, source.projection, delayed) };
}

/** Drawing the sources twice is quicker than holding the words until their places are known, and takes less memory. */
function countSynapses(blocks: Block[], neurons: number): Uint32Array {
  const counts = new Uint32Array(neurons);
  for (const { source, first, last } of blocks) {
    for (let target = first; target <= last; target++) {
      const count = source.wiring.drawSources(target);
      tally(counts, source.wiring.sources, count);
    }
  }
  return counts;
}

function tally(counts: Uint32Array, sources: Uint32Array, count: number): void {
  for (let i = 0; i < count; i++) counts[sources[i]]++;
}
