import { UintList } from "@vspin/base";
import { type Arena, Scratch } from "@vspin/runtime";
import type { RowParts, RowStore } from "./rows.ts";
import { KEY_ROWS, LENGTH_BITS, PAIR_BYTES, type SortLoops } from "./sort-loops.ts";

/** Every word may be a row and a run of its own. */
const mostBytes = (keys: number, words: number): number => 4 * KEY_ROWS.length * keys + 8 * words;

/** Writes the words and the `KeyRows` of a bucket's keys, once each key's words lie together. */
export class KeyWriter {
  private readonly parts: RowParts;
  private readonly arena: Arena;
  private readonly store: RowStore;
  private readonly loops: SortLoops;
  /** By local core: how many copies of a packet the tables bring there, on the route at hand. */
  private readonly copies: number;
  /** By local neuron core: the local core that works through that route's rows for it. */
  private readonly workers: Int32Array;
  private route = -1;
  /** The bucket's `KeyRows` wait here until their size is known. */
  private readonly draft: Scratch;
  private readonly drafted = new UintList();
  private start = 0;
  private next = 0;

  constructor(parts: RowParts, store: RowStore, loops: SortLoops) {
    const { arena, cores } = parts.context;
    this.parts = parts;
    this.arena = arena;
    this.store = store;
    this.loops = loops;
    this.copies = arena.allocate(cores.length);
    this.workers = new Int32Array(cores.length);
    this.draft = new Scratch(arena);
    this.describeKinds();
  }

  private describeKinds(): void {
    const { arena, loops } = this;
    const { kinds, targets } = this.store;
    const { context, rings } = this.parts;
    const rewrites = context.timing === "ideal";
    const firstBins = kinds.map(({ localCore, receptor }) =>
      rewrites ? targets.firstBin(rings[localCore], receptor) : 0,
    );
    const binTable = (): number => arena.allocate(4 * (targets.bins + 2));
    const table = arena.allocate(loops.kindBytes() * kinds.length);
    loops.setTables(table, rewrites ? targets.wheelSlots : 1, binTable(), binTable());
    for (const [index, { localCore }] of kinds.entries()) {
      const { shape, offsetInBank } = rings[localCore];
      const kept = rewrites ? ~0xffff | ((1 << shape.neuronBits) - 1) : ~0;
      loops.setKind(index, localCore, firstBins[index], shape.slotShift, shape.slots, kept, offsetInBank);
    }
  }

  open(keys: number, words: number): void {
    this.start = this.next = this.draft.room(mostBytes(keys, words));
  }

  /** The key's pairs lie from `start` up to `end`, and its words are to go to `into`. */
  write(key: number, start: number, end: number, into: number): void {
    const { loops, next } = this;
    this.follow(this.parts.fabric.routeOf[key]);
    loops.listRows(start, end, next);
    if (!loops.reachesEachOnce(next, this.copies)) {
      this.writeCopies(key, start, end);
      return;
    }
    this.next = loops.sortIntoRuns(start, end, next, into) >>> 0;
    this.handToWorkers(next);
    this.store.rowsAt[key] = next - this.start;
    this.drafted.push(key);
  }

  close(): void {
    const { arena, drafted, start, next } = this;
    const address = arena.allocate(next - start);
    arena.u32.copyWithin(address / 4, start / 4, next / 4);
    for (let i = 0; i < drafted.length; i++) this.store.rowsAt[drafted.values[i]] += address;
    drafted.length = 0;
  }

  private follow(route: number): void {
    if (route === this.route) return;
    const { context, fabric } = this.parts;
    const copies = new Uint8Array(this.arena.memory.buffer, this.copies, context.cores.length).fill(0);
    const { owners = [], workers = [] } = fabric.routes[route] ?? {};
    for (const [copy, core] of owners.entries()) {
      const localCore = context.localCoreOf[core];
      if (localCore < 0) continue;
      copies[localCore]++;
      this.workers[localCore] = context.localCoreOf[workers[copy]];
    }
    this.route = route;
  }

  /** Gives each row of the `KeyRows` at `address` the kind of the synapse core that its packet reaches. */
  private handToWorkers(address: number): void {
    const { kinds, served } = this.store;
    if (kinds.length === served.length) return;
    const { u32 } = this.arena;
    const first = address / 4 + KEY_ROWS.length;
    for (let at = first, end = first + u32[address / 4 + KEY_ROWS.rowBytes] / 4; at < end; at++) {
      const drawn = u32[at] >>> LENGTH_BITS;
      const { localCore, worker } = kinds[served[drawn]];
      const turn = this.workers[localCore] - worker;
      if (turn >= 0) u32[at] += (served[drawn] + turn - drawn) << LENGTH_BITS;
    }
  }

  /** With wrong tables, a row counts as often as its packet arrives, which may be never. */
  private writeCopies(key: number, start: number, end: number): void {
    const { arena, loops } = this;
    const given = arena.u32.subarray(start / 4, end / 4);
    const copies = new Uint8Array(arena.memory.buffer, this.copies);
    const pairs: number[] = [];
    for (let first = 0, last = 0; first < given.length; first = last) {
      const kind = given[first + 1];
      while (given[last + 1] === kind) last += 2;
      for (let copy = 0; copy < copies[this.store.kinds[kind].localCore]; copy++) {
        for (let at = first; at < last; at += 2) pairs.push(given[at], kind | (copy << (32 - LENGTH_BITS)));
      }
    }
    const words = pairs.length / 2;
    if (words === 0) return;
    const [from, into, rows] = [PAIR_BYTES * words, 4 * words, mostBytes(1, words)].map((n) =>
      arena.allocate(n),
    );
    arena.u32.set(pairs, from / 4);
    loops.listRows(from, from + PAIR_BYTES * words, rows);
    loops.sortIntoRuns(from, from + PAIR_BYTES * words, rows, into);
    this.handToWorkers(rows);
    this.store.rowsAt[key] = rows;
  }
}
