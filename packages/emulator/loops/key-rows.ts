/** A row's header holds its length below these bits, and its kind above. */
export const LENGTH_BITS: u32 = 12;
export const LONGEST_ROW: u32 = (1 << LENGTH_BITS) - 1;
/** A run's header holds its length less one below these bits, and its bin above. */
export const RUN_BITS: u32 = 8;
export const LONGEST_RUN: u32 = 1 << RUN_BITS;

/**
 * What one key does on one thread. The headers of its rows follow it in memory, and then those of its *runs*: the
 * stretches of its words that share a delay and a target. `src/synapses/packed-rows.ts` reads it too.
 */
@unmanaged
export class KeyRows {
  words: usize = 0;
  wordsEnd: usize = 0;
  rowBytes: usize = 0;
  runBytes: usize = 0;

  get rows(): usize {
    return changetype<usize>(this) + offsetof<KeyRows>();
  }

  get runs(): usize {
    return this.rows + this.rowBytes;
  }
}
