import type { Decoder, Instruction } from "../isa/decoder.ts";
import { ITCM_BYTES } from "../layout.ts";

/** A place in the code: an address of the ITCM, plus 1 in Thumb. */
export type Place = number;

/** One content of an ITCM, with what has been seen and translated of it. Cores that run the same binary share one. */
export class Program {
  /** For each place, the translation that can be entered there: its function, shifted by 8, and its label. */
  readonly entries: Int32Array;
  /** For each halfword, `Seen` bits. */
  readonly seen = new Uint8Array(ITCM_BYTES / 2);
  /** For each place, how often the interpreter had to go on from it. */
  readonly heat = new Int16Array(ITCM_BYTES);
  /** How often `seen` has changed. */
  discoveries = 0;
  /** False once its entries belong to another program. */
  isCurrent = true;
  /** For each halfword, `discoveries` after its last change. */
  private readonly discovered = new Int32Array(ITCM_BYTES / 2);
  private readonly image: DataView;
  /** For each word, whether some core has written to it, and whether a translation took it to be fixed. */
  private readonly isVariable = new Uint8Array(ITCM_BYTES / 4);
  private readonly isReliedOn = new Uint8Array(ITCM_BYTES / 4);

  constructor(itcm: Uint8Array, entries: Int32Array) {
    this.image = new DataView(itcm.slice().buffer);
    this.entries = entries;
  }

  saw(address: number, seen: number): void {
    if ((seen & ~this.seen[address >> 1]) === 0) return;
    this.seen[address >> 1] |= seen;
    this.discovered[address >> 1] = ++this.discoveries;
  }

  discoveredAt(address: number): number {
    return this.discovered[address >> 1] ?? 0;
  }

  /** Drops the translations if any relied on this word. */
  changed(offset: number): void {
    this.isVariable[offset >> 2] = 1;
    if (!this.isReliedOn[offset >> 2]) return;
    this.isReliedOn.fill(0);
    this.entries.fill(0);
    this.heat.fill(0);
  }

  isFixed(address: number): boolean {
    return address >>> 0 < ITCM_BYTES && !this.isVariable[address >> 2];
  }

  /** The word at a fixed address, for a translation to rely on. */
  word(address: number): number {
    this.isReliedOn[address >> 2] = 1;
    return this.image.getInt32(address & ~3, true);
  }

  /** None where the code has not run, is not the same on every core, or is left to the interpreter. */
  instruction(address: number, isThumb: boolean, decoder: Decoder): Instruction | undefined {
    if (!this.isFixed(address) || !this.seen[address >> 1]) return undefined;
    const word = this.word(address);
    const instruction = decoder.decode(isThumb ? (word >>> (8 * (address & 2))) & 0xffff : word, isThumb);
    return instruction.flow === "system" ? undefined : instruction;
  }
}
