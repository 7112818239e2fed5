const PAGE_BYTES = 65536;
const MOST_BYTES = 2 ** 32 - PAGE_BYTES;
const CACHE_LINE = 64;

/** One thread's WebAssembly memory, handed out in zeroed blocks that are never freed. */
export class Arena {
  readonly memory: WebAssembly.Memory;
  /** Growing the memory replaces these views, so keep none across an allocation. */
  u16!: Uint16Array;
  i32!: Int32Array;
  u32!: Uint32Array;
  f32!: Float32Array;
  f64!: Float64Array;
  private readonly tooLarge: (bytes: number) => Error;
  private top = CACHE_LINE;

  /**
   * `expectedBytes` should be generous. Untouched pages cost nothing, whereas the first growth makes V8 check every
   * typed array of the thread, on every access, for having been detached. `tooLarge` words the error for needing more
   * than the 4 GiB that a memory holds.
   */
  constructor(expectedBytes: number, tooLarge: (bytes: number) => Error) {
    this.tooLarge = tooLarge;
    this.memory = new WebAssembly.Memory({
      initial: Math.ceil(Math.min(MOST_BYTES, expectedBytes) / PAGE_BYTES),
    });
    this.renewViews();
  }

  /** Each block is followed by a spare cache line, which vector code may overrun into. */
  allocate(bytes: number): number {
    const address = this.top;
    this.top += (Math.ceil(bytes / CACHE_LINE) + 1) * CACHE_LINE;
    if (this.top > MOST_BYTES) throw this.tooLarge(this.top);
    if (this.top > this.memory.buffer.byteLength) this.grow();
    return address;
  }

  private grow(): void {
    const wanted = Math.min(MOST_BYTES, this.top + 2 ** 22);
    this.memory.grow(Math.ceil((wanted - this.memory.buffer.byteLength) / PAGE_BYTES));
    this.renewViews();
  }

  private renewViews(): void {
    const { buffer } = this.memory;
    this.u16 = new Uint16Array(buffer);
    this.i32 = new Int32Array(buffer);
    this.u32 = new Uint32Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.f64 = new Float64Array(buffer);
  }
}

/** Room in an arena for one passing use at a time. What it held is lost when it has to grow. */
export class Scratch {
  private readonly arena: Arena;
  private address = 0;
  private bytes = -1;

  constructor(arena: Arena) {
    this.arena = arena;
  }

  room(bytes: number): number {
    if (bytes > this.bytes) {
      this.bytes = Math.ceil(1.5 * bytes);
      this.address = this.arena.allocate(this.bytes);
    }
    return this.address;
  }
}
