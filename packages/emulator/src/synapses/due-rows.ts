import { sum } from "@vspin/base";
import { type Arena, Scratch } from "@vspin/runtime";
import { COUNTERS, type Counters, chargeOf } from "../accounting/counters.ts";
import type { BoardJob } from "../context.ts";
import { loadLoops } from "../loops.ts";
import type { Ring } from "./ring.ts";
import type { RowParts, RowStore } from "./rows.ts";

/** See `loops/deliver.ts`. */
interface Loops {
  binBytes(): number;
  setCharges(table: number): void;
  setQueues(bins: number, wheelSlots: number, pool: number, poolBytes: number): void;
  setBin(index: number, ring: number, owners: number, slot: number, slotBytes: number): void;
  deliver(start: number, end: number, rowsAt: number, tick: number, counters: number, isLarge: boolean): void;
  arrive(tick: number, targets: number, early: boolean): void;
  spillAll(targets: number): void;
  reset(targets: number): void;
}

const CACHED_WORDS = 2 ** 17;
const LEAST_QUEUE_BYTES = 2 ** 20;
/** Several times what a thread of the full microcircuit has under way, outside its first burst. */
const MOST_QUEUE_BYTES = 2 ** 24;

/** For each thread. A small network gets less, because V8 collects garbage by the size of each new memory. */
export function queueBytesOf({ mapping, queueBytes }: BoardJob): number {
  const synapses = sum(mapping.projections.map(({ expectedSynapses }) => expectedSynapses));
  return queueBytes ?? Math.min(MOST_QUEUE_BYTES, LEAST_QUEUE_BYTES + 8 * Math.ceil(synapses));
}

/**
 * Static rows under ideal timing. A spike's words are read once, in one sweep, and copied run by run into a queue for
 * the tick in which they are due; they are added then. The sums and their order are those of a ring buffer, but only the
 * one slot that is about to be read is touched at random. That stays in the host's cache, where the rings of a large
 * network do not. In a burst that fills the queues, words go into a ring after all, so memory stays bounded.
 */
export class DueRows {
  private readonly arena: Arena;
  private readonly counters: Counters | undefined;
  private readonly loops: Loops;
  private readonly rowsAt: number;
  private readonly targets: number;
  private readonly cores: number;
  /** The address of a double for each core. */
  private readonly clamps: number;
  private readonly pairs: Scratch;
  /** Whether the words outgrow the host's nearer caches. */
  private readonly isLarge: boolean;

  constructor(parts: RowParts, { kinds, targets, rowsAt, words }: RowStore) {
    const { context, counters } = parts;
    const { arena } = context;
    const queueBytes = queueBytesOf(context);
    this.arena = arena;
    this.counters = context.accounting ? counters : undefined;
    this.loops = loadLoops<Loops>("deliver", context);
    this.rowsAt = arena.allocate(rowsAt.byteLength);
    arena.u32.set(rowsAt, this.rowsAt / 4);
    this.pairs = new Scratch(arena);
    this.isLarge = words > CACHED_WORDS;
    this.targets = targets.list.length;
    this.cores = context.cores.length;
    this.clamps = arena.allocate(8 * this.cores);

    const charges = arena.allocate(4 * COUNTERS * kinds.length);
    for (const [kind, { worker, fetches, dmaWords }] of kinds.entries())
      arena.u32.set(chargeOf(worker, fetches, dmaWords), charges / 4 + COUNTERS * kind);
    const bins = arena.allocate(this.loops.binBytes() * targets.bins);
    this.loops.setCharges(charges);
    this.loops.setQueues(bins, targets.wheelSlots, arena.allocate(queueBytes), queueBytes);

    const owners = this.ownersByBank(parts.rings);
    for (const [target, { bank, receptor }] of targets.list.entries()) {
      const entries = (tick: number): number => bank.slotAddress(tick) + 2 * receptor * bank.receptorStride;
      const { address, length } = owners.get(bank) as { address: number; length: number };
      const slotBytes = bank.isOneSlot ? 2 * length : 0;
      const spare = arena.allocate(slotBytes * targets.wheelSlots);
      for (let tick = 0; tick < targets.wheelSlots; tick++) {
        const ring = bank.isOneSlot ? spare + tick * slotBytes : entries(tick);
        this.loops.setBin(target * targets.wheelSlots + tick, ring, address, entries(tick), slotBytes);
      }
    }
  }

  /** For each bank, a table that gives each of its entries the address of its core's count of saturations. */
  private ownersByBank(rings: Ring[]): Map<Ring, { address: number; length: number }> {
    const end = ({ offsetInBank, neurons }: Ring): number => offsetInBank + neurons;
    const lengths = new Map<Ring, number>();
    for (const ring of Object.values(rings))
      lengths.set(ring.bank, Math.max(lengths.get(ring.bank) ?? 0, end(ring)));
    const tables = new Map(
      [...lengths].map(([bank, length]) => [bank, { address: this.arena.allocate(4 * length), length }]),
    );
    rings.forEach((ring, localCore) => {
      const first = (tables.get(ring.bank)?.address ?? 0) / 4;
      this.arena.u32.fill(this.clamps + 8 * localCore, first + ring.offsetInBank, first + end(ring));
    });
    return tables;
  }

  /** By local core. */
  get saturations(): Float64Array {
    this.loops.spillAll(this.targets);
    return this.arena.f64.slice(this.clamps / 8, this.clamps / 8 + this.cores);
  }

  /** See `SynapticMatrix.deliver`. */
  deliver(spikes: Uint32Array, start: number, end: number, tick: number, offset: number): void {
    const pairs = this.pairs.room(4 * (end - start));
    const { u32 } = this.arena;
    for (let from = start, to = pairs >>> 2; from < end; ) u32[to++] = spikes[from++];
    const counters = this.counters?.of(offset) ?? 0;
    this.loops.deliver(pairs, pairs + 4 * (end - start), this.rowsAt, tick, counters, this.isLarge);
  }

  /** See `SynapticMatrix.arrive`. */
  arrive(tick: number, early: boolean): void {
    this.loops.arrive(tick, this.targets, early);
  }

  reset(): void {
    this.loops.reset(this.targets);
  }
}
