import type { Ring } from "./ring.ts";

/** The entries of one receptor in one bank, which the low half of a word can tell apart. */
export interface Target {
  bank: Ring;
  receptor: number;
}

/** Numbers the targets of a thread's rows. Each has a *bin* for each tick of a wheel that holds the longest delay. */
export class Targets {
  readonly list: Target[] = [];
  readonly wheelSlots: number;
  private readonly byBank = new Map<Ring, number[]>();

  constructor(rings: Ring[]) {
    this.wheelSlots = rings.reduce((most, ring) => Math.max(most, ring.shape.slots), 1);
  }

  get bins(): number {
    return this.list.length * this.wheelSlots;
  }

  firstBin({ bank }: Ring, receptor: number): number {
    const indices = this.byBank.get(bank) ?? [];
    this.byBank.set(bank, indices);
    indices[receptor] ??= this.list.push({ bank, receptor }) - 1;
    return indices[receptor] * this.wheelSlots;
  }
}
