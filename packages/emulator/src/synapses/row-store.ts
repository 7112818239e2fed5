import { sum } from "@vspin/base";
import { CORE_KINDS } from "@vspin/mapper";
import { dmaWordsOf, fetchesRows } from "../accounting/counters.ts";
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
    ...withSynapseCores(parts, kinds),
    targets: new Targets(parts.rings),
    rowsAt: new Uint32Array(parts.fabric.routeOf.length),
  };
  const mostSynapses = sizes.reduce((a, b) => Math.max(a, b), 0);
  const sorter = new RowSorter(parts, store, mostSynapses);
  for (const sender of senders) sorter.store(sender);
  return store;
}

/** Rows are drawn for a neuron core. Which of its synapse cores does them depends on the key, so each has its kinds. */
function withSynapseCores({ context, fabric }: RowParts, drawn: Kind[]): Pick<RowStore, "kinds" | "served"> {
  const workers = context.cores.map((): number[] => []);
  for (const [localCore, core] of context.cores.entries()) {
    if (CORE_KINDS[context.mapping.cores[core].kind].servesRows)
      workers[context.localCoreOf[fabric.leads[core]]].push(localCore);
  }
  const kinds = [...drawn];
  const served = Int32Array.from(drawn, (kind, index) => {
    const first = workers[kind.localCore].length > 0 ? kinds.length : index;
    for (const worker of workers[kind.localCore]) kinds.push({ ...kind, worker });
    return first;
  });
  return { kinds, served };
}

function kindOf({ context: { mapping } }: RowParts, { localCore, incoming }: Block, delayed: boolean): Kind {
  const { pre, receptor } = mapping.network.projections[incoming.projection];
  const fetches = fetchesRows(mapping, pre) ? 1 : 0;
  return {
    localCore,
    worker: localCore,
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
