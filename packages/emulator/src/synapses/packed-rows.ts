import type { Arena } from "../engine/arena.ts";
import type { Setup } from "../engine/setup.ts";
import type { Fabric } from "../fabric/fabric.ts";
import { COUNTERS, type Counters, DMA_WORDS, ROWS } from "../timing/counters.ts";
import type { Blocks, Source } from "./blocks.ts";
import type { Ring } from "./ring.ts";
import { KIND, LENGTH_BITS, LONGEST_ROW, loadRowLoop, type RowLoop } from "./row-loop.ts";
import { RowWriter } from "./row-writer.ts";
import { dmaWordsOf, missesSlot, type Row, type Rows } from "./rows.ts";

/** What a thread's rows are built from and write into. */
export interface RowContext {
  setup: Setup;
  fabric: Fabric;
  blocks: Blocks;
  /** By slot; only neuron cores have one. */
  rings: Ring[];
  counters: Counters;
}

/** Static synapses as the board's 32-bit words, all rows of one key together, each behind a header word. */
export class PackedRows implements Rows {
  private readonly arena: Arena;
  private readonly rings: Ring[];
  private readonly counters: Counters;
  private readonly loop: RowLoop;
  private readonly kindsAddress: number;
  private readonly kinds: number;
  /** By key: the address of its first row, which is also the end of the previous key's. */
  private readonly starts: Uint32Array;

  constructor(context: RowContext, sources: Source[]) {
    const { setup, fabric, blocks } = context;
    this.arena = setup.arena;
    this.rings = context.rings;
    this.counters = context.counters;
    this.loop = loadRowLoop(setup);

    const writer = new RowWriter(fabric.routeOf);
    this.kinds = 0;
    for (const block of blocks.of(sources)) {
      writer.measure(block);
      this.kinds += 2;
    }
    this.kindsAddress = this.arena.allocate(this.kinds * KIND.words * 4);
    const starts = writer.layOut();
    const total = starts[starts.length - 1];
    const address = this.arena.allocate(4 * total);
    this.starts = Uint32Array.from(starts, (start) => address + 4 * start);

    const words = this.arena.i32.subarray(address / 4, address / 4 + total);
    let kind = 0;
    for (const block of blocks.of(sources)) {
      writer.write(block, kind, words);
      for (const delayed of [false, true]) this.describe(setup, kind++, block.slot, block.source, delayed);
    }
  }

  private kindIndex(kind: number): number {
    return this.kindsAddress / 4 + kind * KIND.words;
  }

  private describe({ mapping }: Setup, kind: number, slot: number, source: Source, delayed: boolean): void {
    const fields = this.arena.u32.subarray(this.kindIndex(kind));
    const ring = this.rings[slot];
    if (mapping.toolchain.filtersEmptyRows) {
      fields[ROWS] = 1;
      fields[DMA_WORDS] = dmaWordsOf(mapping, source.projection, delayed);
    }
    fields[KIND.ring] = ring.address;
    fields[KIND.mask] = ring.shape.mask;
    fields[KIND.slotShift] = ring.shape.slotShift;
    fields[KIND.counters] = slot * COUNTERS * 4;
    fields[KIND.slot] = slot;
  }

  deliver(key: number, tick: number, _sent: number, offset: number): void {
    const start = this.starts[key];
    const end = this.starts[key + 1];
    if (start === end) return;
    const { address, tickBytes } = this.counters;
    this.loop(start, end, tick, this.kindsAddress, address + offset * tickBytes);
  }

  rowsOf(key: number): Row[] {
    const { u32 } = this.arena;
    const rows: Row[] = [];
    for (let header = this.starts[key] / 4; header < this.starts[key + 1] / 4; ) {
      const kind = this.kindIndex(u32[header] >>> LENGTH_BITS);
      const length = u32[header] & LONGEST_ROW;
      const first = header + 1;
      const slot = u32[kind + KIND.slot];
      const ring = this.rings[slot];
      rows.push({
        slot,
        length,
        fetches: u32[kind + ROWS],
        dmaWords: u32[kind + DMA_WORDS],
        plastic: false,
        process(tick, lateness, _sent, outcome) {
          for (let at = first; at < first + length; at++) {
            if (lateness > 0 && missesSlot(u32[at], ring.shape, lateness)) outcome.skipped++;
            else if (ring.add(u32[at], tick, u32[at] >>> 16)) u32[kind + KIND.saturations]++;
          }
        },
      });
      header = first + length;
    }
    return rows;
  }

  addSaturations(statics: Float64Array): void {
    const { u32 } = this.arena;
    for (let kind = 0; kind < this.kinds; kind++) {
      const at = this.kindIndex(kind);
      statics[u32[at + KIND.slot]] += u32[at + KIND.saturations] + 2 ** 32 * u32[at + KIND.saturations + 1];
    }
  }
}
