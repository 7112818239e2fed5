import type { Width } from "../cpu/isa/datapath.ts";
import { partOf, withPart } from "./device.ts";

export const SDRAM_BYTES = 128 << 20;
/** Few enough pages that finding one rarely misses the host's cache. The host, too, allots only what is touched. */
const PAGE_BITS = 18;
const PAGE_WORDS = 1 << (PAGE_BITS - 2);
const ZEROS = new Int32Array(PAGE_WORDS);

/** A chip's SDRAM. A page takes room once something other than 0 is written to it. */
export class Sdram {
  private readonly pages: Int32Array[] = new Array(SDRAM_BYTES >> PAGE_BITS).fill(ZEROS);

  read(offset: number, width: Width): number {
    return partOf(this.pages[offset >> PAGE_BITS][(offset >> 2) & (PAGE_WORDS - 1)], offset, width);
  }

  /** Copies whole words to `target`, from its index `first` on. */
  readInto(target: Int32Array, first: number, offset: number, words: number): void {
    for (let done = 0; done < words; ) {
      const page = this.pages[(offset + 4 * done) >> PAGE_BITS];
      let from = ((offset >> 2) + done) & (PAGE_WORDS - 1);
      for (const end = Math.min(words, done + PAGE_WORDS - from); done < end; done++)
        target[first + done] = page[from++];
    }
  }

  write(offset: number, width: Width, value: number): void {
    let page = this.pages[offset >> PAGE_BITS];
    if (page === ZEROS) {
      if (value === 0) return;
      page = new Int32Array(PAGE_WORDS);
      this.pages[offset >> PAGE_BITS] = page;
    }
    const index = (offset >> 2) & (PAGE_WORDS - 1);
    page[index] = withPart(page[index], offset, width, value);
  }
}
