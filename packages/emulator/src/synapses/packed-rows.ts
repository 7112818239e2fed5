import type { RowStore } from "./rows.ts";
import { missesSlot, type Row, type RowParts } from "./rows.ts";
import { KEY_ROWS, LENGTH_BITS } from "./sort-loops.ts";

/** Static rows as the board reads them, one core's at a time, into its ring buffer. For board timing. */
export class PackedRows {
  /** By local core. */
  readonly saturations: Float64Array;
  private readonly parts: RowParts;
  private readonly store: RowStore;

  constructor(parts: RowParts, store: RowStore) {
    this.parts = parts;
    this.store = store;
    this.saturations = new Float64Array(parts.context.cores.length);
  }

  rowsOf(key: number): Row[] {
    const { u32 } = this.parts.context.arena;
    const { saturations } = this;
    const { rowsAt, kinds } = this.store;
    const rows: Row[] = [];
    const own = rowsAt[key] / 4;
    if (own === 0) return rows;
    const end = own + KEY_ROWS.length + u32[own + KEY_ROWS.rowBytes] / 4;
    for (let header = own + KEY_ROWS.length, next = u32[own + KEY_ROWS.words] / 4; header < end; header++) {
      const { localCore, worker, fetches, dmaWords } = kinds[u32[header] >>> LENGTH_BITS];
      const length = u32[header] & ((1 << LENGTH_BITS) - 1);
      const first = next;
      const ring = this.parts.rings[localCore];
      rows.push({
        localCore: worker,
        length,
        fetches,
        dmaWords,
        plastic: false,
        process(tick, lateness, _sent, outcome) {
          for (let at = first; at < first + length; at++) {
            if (lateness > 0 && missesSlot(u32[at], ring.shape, lateness)) outcome.skipped++;
            else if (ring.add(u32[at], tick, u32[at] >>> 16)) saturations[localCore]++;
          }
        },
      });
      next += length;
    }
    return rows;
  }
}
