/**
 * Where a list of blocks keeps its links. Each block has one to the block after it and, while it is free, one to the next
 * free block. Both only ever lead upwards, and 0 ends a list.
 */
export interface Links {
  firstFree(): number;
  setFirstFree(block: number): void;
  next(block: number): number;
  setNext(block: number, next: number): void;
  nextFree(block: number): number;
  setNextFree(block: number, free: number): void;
}

/** Stops where a link leads backwards, so that a list which a program has spoilt still ends. */
function chain(first: number, after: (block: number) => number): number[] {
  const blocks: number[] = [];
  for (let block = first; block > (blocks.at(-1) ?? 0); block = after(block)) blocks.push(block);
  return blocks;
}

/** First-fit allocation, in the form that SARK gives its heaps and the router's entries: cores use the same lists. */
export class FreeList {
  private readonly links: Links;
  private readonly overhead: number;

  /** No block is split off that would hold no more than `overhead`. */
  constructor(links: Links, overhead: number) {
    this.links = links;
    this.overhead = overhead;
  }

  private get free(): number[] {
    return chain(this.links.firstFree(), (block) => this.links.nextFree(block));
  }

  sizeOf(block: number): number {
    return this.links.next(block) - block;
  }

  get largest(): number {
    return this.free.reduce((most, block) => Math.max(most, this.sizeOf(block) - this.overhead), 0);
  }

  used(first: number): number[] {
    const free = new Set(this.free);
    return chain(first, (block) => this.links.next(block)).filter(
      (block) => !free.has(block) && this.sizeOf(block) > 0,
    );
  }

  /** 0 if there is no room. The caller marks the block as its own. */
  take(size: number): number {
    const { links, free } = this;
    const index = free.findIndex((block) => this.sizeOf(block) >= size);
    if (index < 0) return 0;
    const block = free[index];
    let successor = links.nextFree(block);
    if (this.sizeOf(block) > size + this.overhead) {
      links.setNext(block + size, links.next(block));
      links.setNextFree(block + size, successor);
      successor = block + size;
      links.setNext(block, successor);
    }
    this.linkAfter(free[index - 1], successor);
    return block;
  }

  give(block: number): void {
    const { free } = this;
    const before = free.findLast((other) => other < block);
    const after = free.find((other) => other > block) ?? 0;
    this.links.setNextFree(block, after);
    this.linkAfter(before, block);
    this.join(block, after);
    if (before !== undefined) this.join(before, block);
  }

  private linkAfter(before: number | undefined, block: number): void {
    if (before === undefined) this.links.setFirstFree(block);
    else this.links.setNextFree(before, block);
  }

  private join(lower: number, upper: number): void {
    const { links } = this;
    if (upper === 0 || links.next(lower) !== upper) return;
    links.setNext(lower, links.next(upper));
    links.setNextFree(lower, links.nextFree(upper));
  }
}
