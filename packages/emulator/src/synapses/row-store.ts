import { sum } from "@vspin/base";
import { BlockPacker, type PackedBlock } from "./block-packer.ts";
import type { Block, Source } from "./blocks.ts";
import { dmaWordsOf, type RowContext } from "./rows.ts";

/** A row's header word holds its length below these bits and its kind above. */
export const LENGTH_BITS = 12;
export const LONGEST_ROW = (1 << LENGTH_BITS) - 1;

/** A source population with more synapses on a thread is drawn twice, to measure and to write, and not held twice. */
const MOST_HELD_SYNAPSES = 64e6;

/** What all rows of one projection on one core have in common; direct and delayed rows are two kinds. */
interface Kind {
  slot: number;
  receptor: number;
  /** As in `Row`. */
  fetches: number;
  dmaWords: number;
}

/** Static synapses as the board's 32-bit words, all rows of one key together, each behind a header word. */
export interface RowStore {
  kinds: Kind[];
  /** By key: where its rows start and end in the arena's 32-bit view. */
  starts: Uint32Array;
  ends: Uint32Array;
}

export function storeRows(
  context: RowContext,
  sources: Source[],
  mostHeld: number = MOST_HELD_SYNAPSES,
): RowStore {
  const { network } = context.setup.mapping;
  const byPopulation = network.populations.map((): Source[] => []);
  for (const source of sources) byPopulation[network.projections[source.projection].pre].push(source);
  const writer = new RowWriter(context);
  const sizes = byPopulation.map((from) => writer.expectedSynapses(from));
  // Pages that are never touched cost nothing, so there is room for chance.
  const holder = new Int32Array(Math.ceil(1.1 * Math.max(0, ...sizes.filter((size) => size <= mostHeld))));
  for (const [population, from] of byPopulation.entries()) {
    if (from.length > 0) writer.store(population, from, sizes[population] <= mostHeld ? holder : undefined);
  }
  return writer.rows;
}

class RowWriter {
  readonly rows: RowStore;
  private readonly context: RowContext;
  private readonly packer: BlockPacker;

  constructor(context: RowContext) {
    const { routeOf } = context.fabric;
    this.context = context;
    this.packer = new BlockPacker(routeOf);
    this.rows = { kinds: [], starts: new Uint32Array(routeOf.length), ends: new Uint32Array(routeOf.length) };
  }

  expectedSynapses(sources: Source[]): number {
    const { network, projections } = this.context.setup.mapping;
    const blocks = sources.length > 0 ? [...this.context.blocks.of(sources)] : [];
    return sum(
      blocks.map(({ source: { projection }, first, last }) => {
        const targets = network.populations[network.projections[projection].post].size;
        return (projections[projection].expectedSynapses * (last - first + 1)) / targets;
      }),
    );
  }

  /** Stores all rows from one population. With `holder`, its words wait there until their places are known. */
  store(population: number, sources: Source[], holder: Int32Array | undefined): void {
    const { blocks } = this.context;
    const held: PackedBlock[] = [];
    let used = 0;
    const hold = (length: number): Int32Array => {
      used += length;
      return holder && used <= holder.length ? holder.subarray(used - length, used) : new Int32Array(length);
    };
    for (const block of blocks.of(sources)) {
      const packed = this.packer.pack(block, holder && hold);
      this.measure(packed);
      if (holder) held.push(packed);
    }
    this.layOut(population);
    let index = 0;
    for (const block of blocks.of(sources)) {
      this.write(block, held[index++] ?? this.packer.pack(block, (length) => new Int32Array(length)));
    }
  }

  /** Until `layOut`, `ends` holds each key's length. */
  private measure({ keys, counts, copies }: PackedBlock): void {
    const { ends } = this.rows;
    for (let i = 0; i < keys.length; i++)
      ends[keys[i]] += copies[i] * (counts[i] + Math.ceil(counts[i] / LONGEST_ROW));
  }

  /** From here on, `ends` holds the place of each key's next word. */
  private layOut(population: number): void {
    const { setup, fabric } = this.context;
    const { starts, ends } = this.rows;
    const { size } = setup.mapping.network.populations[population];
    for (let stage = 0; stage <= setup.mapping.populations[population].delayStages; stage++) {
      const first = fabric.firstKey(population, stage);
      let next = setup.arena.allocate(4 * sum(ends.subarray(first, first + size))) / 4;
      for (let key = first; key < first + size; key++) {
        starts[key] = next;
        next += ends[key];
        ends[key] = starts[key];
      }
    }
  }

  private write(block: Block, { keys, counts, copies, words }: PackedBlock): void {
    const { ends } = this.rows;
    const into = this.context.setup.arena.i32;
    const directKind = this.addKinds(block);
    const { firstDelayedKey } = block.source;
    for (let i = 0, start = 0; i < keys.length; i++) {
      const key = keys[i];
      const end = start + counts[i];
      const kind = (key < firstDelayedKey ? directKind : directKind + 1) << LENGTH_BITS;
      let to = ends[key] | 0;
      for (let copy = copies[i]; copy > 0; copy--) {
        for (let from = start; from < end; ) {
          const rowEnd = Math.min(end, from + LONGEST_ROW);
          into[to++] = kind | (rowEnd - from);
          while (from < rowEnd) into[to++] = words[from++];
        }
      }
      ends[key] = to;
      start = end;
    }
  }

  /** Returns the kind of the block's direct rows; that of its delayed ones is the next. */
  private addKinds({ slot, source: { projection } }: Block): number {
    const { mapping } = this.context.setup;
    const { kinds } = this.rows;
    const fetches = mapping.toolchain.filtersEmptyRows ? 1 : 0;
    const { receptor } = mapping.network.projections[projection];
    for (const delayed of [false, true]) {
      kinds.push({ slot, receptor, fetches, dmaWords: fetches * dmaWordsOf(mapping, projection, delayed) });
    }
    return kinds.length - 2;
  }
}
