import { FreeList } from "./free-list.ts";
import type { Memory } from "./memory.ts";
import { Sv } from "./sark.ts";

// A heap begins with its first free block, its first and last block, and the bytes that are free.
const [FIRST, LAST, FREE_BYTES, HEAP_BYTES] = [4, 8, 12, 16];
/** A block's second word is its free link, or this with its application and tag. */
const OWNED = 0xffff0000;
const BLOCK_BYTES = 8;
/** What an empty heap cannot give out. */
export const HEAP_OVERHEAD = HEAP_BYTES + 2 * BLOCK_BYTES;

/** One of SARK's heaps in the chip's shared memory. */
export class Heap {
  readonly address: number;
  private readonly memory: Memory;
  private readonly blocks: FreeList;

  constructor(memory: Memory, address: number, end: number) {
    this.memory = memory;
    this.address = address;
    const [first, last] = [address + HEAP_BYTES, end - BLOCK_BYTES];
    memory.set(address, first);
    memory.set(address + FIRST, first);
    memory.set(address + LAST, last);
    memory.set(address + FREE_BYTES, last - first - BLOCK_BYTES);
    memory.set(first, last);
    this.blocks = new FreeList(
      {
        firstFree: () => memory.get(address),
        setFirstFree: (block) => memory.set(address, block),
        next: (block) => memory.get(block),
        setNext: (block, next) => memory.set(block, next),
        nextFree: (block) => memory.get(block + 4),
        setNextFree: (block, free) => memory.set(block + 4, free),
      },
      BLOCK_BYTES,
    );
  }

  get largest(): number {
    return this.blocks.largest;
  }

  get freeBytes(): number {
    return this.memory.get(this.address + FREE_BYTES);
  }

  private tagSlot(owner: number): number {
    return this.memory.get(Sv.tags) + 4 * owner;
  }

  tagged(application: number, tag: number): number {
    return this.memory.get(this.tagSlot((application << 8) | tag));
  }

  /** 0 if there is no room or the tag is taken. A retry gets what its first try was given. */
  allocate(bytes: number, application = 0, tag = 0, isRetry = false): number {
    if (bytes === 0 || tag > 255) return 0;
    const size = 4 * Math.ceil(bytes / 4) + BLOCK_BYTES;
    const earlier = tag === 0 ? 0 : this.tagged(application, tag);
    if (earlier !== 0) return isRetry && this.blocks.sizeOf(earlier - BLOCK_BYTES) === size ? earlier : 0;
    const block = this.blocks.take(size);
    if (block === 0) return 0;
    const owner = (application << 8) | tag;
    this.memory.set(block + 4, OWNED | owner);
    this.memory.set(this.address + FREE_BYTES, this.freeBytes - this.blocks.sizeOf(block));
    if (tag !== 0) this.memory.set(this.tagSlot(owner), block + BLOCK_BYTES);
    return block + BLOCK_BYTES;
  }

  private get used(): number[] {
    return this.blocks.used(this.memory.get(this.address + FIRST));
  }

  /** False if nothing was allocated there. */
  free(address: number): boolean {
    const isUsed = this.used.includes(address - BLOCK_BYTES);
    if (isUsed) this.release(address - BLOCK_BYTES);
    return isUsed;
  }

  /** Gives the number of blocks. */
  freeAll(application: number): number {
    const own = this.used.filter((block) => this.memory.get(block + 5, 1) === application);
    for (const block of own) this.release(block);
    return own.length;
  }

  private release(block: number): void {
    const owner = this.memory.get(block + 4, 2);
    if (owner & 255) this.memory.set(this.tagSlot(owner), 0);
    this.memory.set(this.address + FREE_BYTES, this.freeBytes + this.blocks.sizeOf(block));
    this.blocks.give(block);
  }
}
