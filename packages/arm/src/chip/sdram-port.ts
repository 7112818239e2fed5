import type { Timing } from "./timing.ts";

/** The port's time is booked in slots of this many cycles, which divides the host's step. */
const SLOT_CYCLES = 40;
/** More than all cores can book ahead with transfers of a whole DTCM. */
const SLOTS = 1 << 14;
const USED_BITS = 6;

/**
 * The one way into a chip's SDRAM, which its DMA controllers share. Cores book it out of order within a window, so it
 * keeps a calendar and not a queue.
 */
export class SdramPort {
  /** Per slot: which turn of the ring it was booked for, and the cycles booked. */
  private readonly calendar = new Int32Array(SLOTS);
  private readonly timing: Timing;

  constructor(timing: Timing) {
    this.timing = timing;
  }

  /** When a transfer ends. Its bursts come no faster than one core can take them, and each waits for the port. */
  book(start: number, words: number, burstWords: number): number {
    const { dmaSetup, dmaWord, sdramWord } = this.timing;
    let time = start + dmaSetup;
    for (let left = words; left > 0; left -= burstWords) {
      const burst = Math.min(left, burstWords);
      time = Math.max(time + burst * dmaWord, this.hold(time, Math.ceil(burst * sdramWord)));
    }
    return Math.ceil(time);
  }

  private hold(from: number, cycles: number): number {
    const { calendar } = this;
    for (let slot = Math.floor(from / SLOT_CYCLES); ; slot++) {
      const index = slot & (SLOTS - 1);
      const turn = Math.floor(slot / SLOTS) << USED_BITS;
      const used = (calendar[index] ^ turn) >>> USED_BITS === 0 ? calendar[index] - turn : 0;
      const taken = Math.min(cycles, SLOT_CYCLES - used);
      calendar[index] = turn + used + taken;
      cycles -= taken;
      if (cycles === 0) return slot * SLOT_CYCLES + used + taken;
    }
  }
}
