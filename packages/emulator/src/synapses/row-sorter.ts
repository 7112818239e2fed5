import { sum } from "@vspin/base";
import { type Arena, Scratch } from "@vspin/runtime";
import { loadLoops } from "../loops.ts";
import { drawTarget, type IncomingProjection } from "./blocks.ts";
import { KeyWriter } from "./key-writer.ts";
import type { RowParts, RowStore, Sender } from "./rows.ts";
import { PAIR_BYTES, type SortLoops } from "./sort-loops.ts";

/** A bucket should be sorted within the cache, and the ends of all buckets should stay there while they fill. */
const BUCKET_WORDS = 2 ** 15;
const MOST_BUCKETS = 256;
const TAGS = 2 ** 16;

/** A population's sources fall into buckets by all but the low `bits` of their index. */
interface Buckets {
  bits: number;
  count: number;
  /** The address of its words, bucket after bucket. */
  words: number;
  /** The address of a table of where each bucket's words end: before the first block, and then after each. */
  ends: number;
}

/** Draws each source population's synapses straight into the memory that they stay in, and sorts them there. */
export class RowSorter {
  private readonly parts: RowParts;
  private readonly arena: Arena;
  private readonly loops: SortLoops;
  private readonly writer: KeyWriter;
  private readonly tags: number;
  private readonly places: number;
  private readonly ends: Scratch;
  private readonly pairs: Scratch;

  constructor(parts: RowParts, store: RowStore, mostSynapses: number) {
    const { arena } = parts.context;
    this.parts = parts;
    this.arena = arena;
    this.loops = loadLoops<SortLoops>("sort-rows", parts.context);
    this.writer = new KeyWriter(parts, store, this.loops);
    this.tags = arena.allocate(2 * mostSynapses);
    this.places = arena.allocate(4 * TAGS);
    this.ends = new Scratch(arena);
    this.pairs = new Scratch(arena);
  }

  store(sender: Sender): void {
    const stages = this.parts.context.mapping.populations[sender.population].delayStages + 1;
    const buckets = this.layOut(sender, stages);
    this.loops.startPopulation(buckets.words, this.tags, buckets.bits);
    this.fill(sender, buckets);
    for (let bucket = 0; bucket < buckets.count; bucket++) this.sort(sender, buckets, bucket, stages);
  }

  private layOut({ synapses, blocks }: Sender, stages: number): Buckets {
    const total = sum(synapses);
    const wanted = Math.min(MOST_BUCKETS, Math.max(1, total / BUCKET_WORDS));
    const fitting = Math.floor(Math.log2(TAGS / stages));
    const bits = Math.max(0, Math.min(fitting, Math.ceil(Math.log2(synapses.length / wanted))));
    const count = Math.ceil(synapses.length / 2 ** bits);
    const words = this.arena.allocate(4 * total);
    const ends = this.ends.room(4 * count * (blocks.length + 1));
    for (let bucket = 0, start = 0; bucket < count; bucket++) {
      this.arena.u32[ends / 4 + bucket] = start;
      start += sum(synapses.subarray(bucket << bits, (bucket + 1) << bits));
    }
    return { bits, count, words, ends };
  }

  private fill({ blocks }: Sender, { count: buckets, ends }: Buckets): void {
    const delayTables = new Map<IncomingProjection, number>();
    for (const [index, { incoming, first, last }] of blocks.entries()) {
      const byDelay = delayTables.get(incoming) ?? this.delayTable(incoming);
      delayTables.set(incoming, byDelay);
      const cursors = ends + 4 * buckets * (index + 1);
      this.arena.u32.copyWithin(cursors / 4, cursors / 4 - buckets, cursors / 4);
      for (let target = first; target <= last; target++) {
        const count = drawTarget(incoming, target, true);
        const { sources, stored, ticks } = incoming.draft.at;
        this.loops.spread(sources, stored, ticks, count, target - first, byDelay, cursors);
      }
    }
  }

  private delayTable({ stages, fields }: IncomingProjection): number {
    const address = this.arena.allocate(4 * fields.length);
    this.arena.i32.set(
      fields.map((field, delay) => (stages[delay] << 16) | field),
      address / 4,
    );
    return address;
  }

  private sort(sender: Sender, { bits, count, words, ends }: Buckets, bucket: number, stages: number): void {
    const { arena, loops, places, writer } = this;
    const { population, blocks, firstKind, synapses } = sender;
    const start = arena.u32[ends / 4 + bucket];
    const end = arena.u32[ends / 4 + count * blocks.length + bucket];
    if (start === end) return;
    const pairs = this.pairs.room(PAIR_BYTES * (end - start));
    loops.placeTags(start, end, stages << bits, places, pairs);
    loops.sortByTag(start, ends + 4 * (count + bucket), 4 * count, blocks.length, firstKind, places);

    const neurons = Math.min(1 << bits, synapses.length - (bucket << bits));
    writer.open(stages * neurons, end - start);
    for (let stage = 0, from = pairs; stage < stages; stage++) {
      const firstKey = this.parts.fabric.firstKey(population, stage) + (bucket << bits);
      for (let neuron = 0; neuron < neurons; neuron++) {
        const to = arena.u32[places / 4 + (stage << bits) + neuron];
        if (to > from)
          writer.write(firstKey + neuron, from, to, words + 4 * (start + (from - pairs) / PAIR_BYTES));
        from = to;
      }
    }
    writer.close();
  }
}
