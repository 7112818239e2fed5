/** See `loops/sort-rows.ts`. */
export interface SortLoops {
  kindBytes(): number;
  setTables(kinds: number, wheelSlots: number, counts: number, seen: number): void;
  // biome-ignore format: as in the module
  setKind(
    index: number, localCore: number,
    firstBin: number, slotShift: number, slots: number, kept: number, offset: number,
  ): void;
  startPopulation(words: number, tags: number, bucketBits: number): void;
  // biome-ignore format: as in the module
  spread(
    sources: number, weights: number, ticks: number, count: number, neuron: number,
    byDelay: number, cursors: number,
  ): void;
  placeTags(start: number, end: number, tags: number, places: number, pairs: number): void;
  sortByTag(
    start: number,
    ends: number,
    stride: number,
    blocks: number,
    firstKind: number,
    places: number,
  ): void;
  listRows(start: number, end: number, key: number): void;
  reachesEachOnce(key: number, copies: number): number;
  /** The address that it returns is signed. */
  sortIntoRuns(start: number, end: number, key: number, into: number): number;
}

/** A word on its way, and its row's kind. */
export const PAIR_BYTES = 8;
/** As in `loops/key-rows.ts`: the 32-bit fields of a `KeyRows`, and the bits of a row's header below its kind. */
export const KEY_ROWS = { words: 0, rowBytes: 2, length: 4 };
export const LENGTH_BITS = 12;
