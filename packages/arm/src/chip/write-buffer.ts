/** The processor's write buffer, as the time that it costs. The writes themselves take effect at once. */
export class WriteBuffer {
  drainedAt = 0;
  private readonly depth: number;

  constructor(depth: number) {
    this.depth = depth;
  }

  /** The wait of a read, or of a write that bypasses the buffer: for the buffer, and then for itself. */
  direct(now: number, cycles: number): number {
    return this.drainedAt > now ? this.drainedAt - now + cycles : cycles;
  }

  /** The wait of a write that goes into the buffer and takes `cycles` to drain. */
  buffered(now: number, cycles: number): number {
    this.drainedAt = Math.max(now, this.drainedAt) + cycles;
    return Math.max(0, this.drainedAt - now - this.depth * cycles);
  }
}
