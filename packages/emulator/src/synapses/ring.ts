import type { PopulationPlan } from "@vspin/mapper";
import type { Arena } from "@vspin/runtime";

const FULL_ENTRY = 0xffff;
/** A kernel reads eight entries at a time. */
const LEAST_NEURON_BITS = 3;

/** How a ring buffer is indexed, which is also the low half of a synaptic word: slot, then type, then neuron. */
export interface RingShape {
  neuronBits: number;
  /** Where the slot, or in a word the delay, starts. */
  slotShift: number;
  slots: number;
  mask: number;
}

export function ringShape(plan: PopulationPlan): RingShape {
  const neuronBits = Math.max(LEAST_NEURON_BITS, plan.neuronBits);
  const slotShift = neuronBits + plan.typeBits;
  const slots = 2 ** plan.delayBits;
  return { neuronBits, slotShift, slots, mask: (slots << slotShift) - 1 };
}

type Place = Pick<Ring, "address" | "neurons" | "receptorStride">;

/** One core's ring buffer: 16-bit saturating entries or, with exact weights, doubles. */
export class Ring {
  readonly shape: RingShape;
  readonly address: number;
  /** The entries of each receptor that are its own. */
  readonly neurons: number;
  /** Entries from one receptor to the next. */
  readonly receptorStride: number;
  /** The ring from whose entries this one's are counted, in runs of words; a whole ring is its own. */
  readonly bank: Ring;
  readonly offsetInBank: number;
  private readonly arena: Arena;
  private readonly exact: boolean;
  private readonly entryBytes: number;
  /** 0 for a ring of one slot. */
  private readonly slotMask: number;

  static whole(arena: Arena, shape: RingShape, exact: boolean): Ring {
    const address = arena.allocate((shape.mask + 1) * (exact ? 8 : 2));
    return new Ring(arena, shape, {
      address,
      exact,
      slotMask: shape.mask,
      receptorStride: 1 << shape.neuronBits,
      neurons: 1 << shape.neuronBits,
    });
  }

  /** Only the slot that is about to be read. It cannot be used with `add` or `postpone`. */
  static oneSlot(arena: Arena, shape: RingShape, place: Place, bank?: Ring): Ring {
    return new Ring(arena, shape, { ...place, exact: false, slotMask: 0 }, bank);
  }

  private constructor(
    arena: Arena,
    shape: RingShape,
    place: Place & { exact: boolean; slotMask: number },
    bank?: Ring,
  ) {
    this.arena = arena;
    this.shape = shape;
    this.address = place.address;
    this.neurons = place.neurons;
    this.exact = place.exact;
    this.slotMask = place.slotMask;
    this.receptorStride = place.receptorStride;
    this.entryBytes = place.exact ? 8 : 2;
    this.bank = bank ?? this;
    this.offsetInBank = (this.address - this.bank.address) / this.entryBytes;
  }

  get isOneSlot(): boolean {
    return this.slotMask === 0;
  }

  slotAddress(tick: number): number {
    return this.address + ((tick << this.shape.slotShift) & this.slotMask) * this.entryBytes;
  }

  /** Adds to the entry that `word` names, its delay counted from `tick`. Returns whether it saturated. */
  add(word: number, tick: number, weight: number): boolean {
    const { slotShift, mask } = this.shape;
    const entry = this.address / this.entryBytes + ((word + (tick << slotShift)) & mask);
    if (this.exact) {
      this.arena.f64[entry] += weight;
      return false;
    }
    const sum = this.arena.u16[entry] + weight;
    this.arena.u16[entry] = Math.min(sum, FULL_ENTRY);
    return sum > FULL_ENTRY;
  }

  /** Moves the input due in `tick` on to the next tick. */
  postpone(tick: number): void {
    const first = this.slotAddress(tick) / this.entryBytes;
    const entries = this.entries();
    for (let entry = 0; entry < 1 << this.shape.slotShift; entry++) {
      if (entries[first + entry] === 0) continue;
      this.add(entry, tick + 1, entries[first + entry]);
      entries[first + entry] = 0;
    }
  }

  /** One slot is empty after every tick anyway. */
  clear(): void {
    if (this.isOneSlot) return;
    const first = this.address / this.entryBytes;
    this.entries().fill(0, first, first + this.shape.mask + 1);
  }

  private entries(): Uint16Array | Float64Array {
    return this.exact ? this.arena.f64 : this.arena.u16;
  }
}
