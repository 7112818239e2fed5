import { LENGTH_BITS, LONGEST_ROW, type RowStore } from "./row-store.ts";
import { missesSlot, type Row, type RowContext } from "./rows.ts";

/** Static rows as the board reads them, one core's at a time, into its ring buffer. For board timing. */
export class PackedRows {
  /** By slot. */
  readonly saturations: Float64Array;
  private readonly context: RowContext;
  private readonly store: RowStore;

  constructor(context: RowContext, store: RowStore) {
    this.context = context;
    this.store = store;
    this.saturations = new Float64Array(context.setup.cores.length);
  }

  rowsOf(key: number): Row[] {
    const { u32 } = this.context.setup.arena;
    const { saturations } = this;
    const { starts, ends, kinds } = this.store;
    const rows: Row[] = [];
    for (let header = starts[key]; header < ends[key]; ) {
      const { slot, fetches, dmaWords } = kinds[u32[header] >>> LENGTH_BITS];
      const length = u32[header] & LONGEST_ROW;
      const first = header + 1;
      const ring = this.context.rings[slot];
      rows.push({
        slot,
        length,
        fetches,
        dmaWords,
        plastic: false,
        process(tick, lateness, _sent, outcome) {
          for (let at = first; at < first + length; at++) {
            if (lateness > 0 && missesSlot(u32[at], ring.shape, lateness)) outcome.skipped++;
            else if (ring.add(u32[at], tick, u32[at] >>> 16)) saturations[slot]++;
          }
        },
      });
      header = first + length;
    }
    return rows;
  }
}
