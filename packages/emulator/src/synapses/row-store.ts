import type { Source } from "./blocks.ts";
import { RowWriter } from "./row-writer.ts";
import { dmaWordsOf, type RowContext } from "./rows.ts";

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
  /** By key: where its rows start in the arena's 32-bit view, which is where the previous key's end. */
  starts: Uint32Array;
}

export function storeRows({ setup, fabric, blocks }: RowContext, sources: Source[]): RowStore {
  const { arena, mapping } = setup;
  const writer = new RowWriter(fabric.routeOf);
  for (const block of blocks.of(sources)) writer.measure(block);
  const offsets = writer.layOut();
  const total = offsets[offsets.length - 1];
  const first = arena.allocate(4 * total) / 4;

  const words = arena.i32.subarray(first, first + total);
  const fetches = mapping.toolchain.filtersEmptyRows ? 1 : 0;
  const kinds: Kind[] = [];
  for (const block of blocks.of(sources)) {
    writer.write(block, kinds.length, words);
    const { projection } = block.source;
    const { receptor } = mapping.network.projections[projection];
    for (const delayed of [false, true]) {
      kinds.push({
        slot: block.slot,
        receptor,
        fetches,
        dmaWords: fetches * dmaWordsOf(mapping, projection, delayed),
      });
    }
  }
  return { kinds, starts: Uint32Array.from(offsets, (offset) => first + offset) };
}
