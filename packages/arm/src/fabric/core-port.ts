import { Fifo } from "../chip/fifo.ts";
import { NEVER } from "../chip/timing.ts";

/** A router's output to one core: what it has handed over, and what the core is known to have read. */
export class CorePort {
  /** When each unread packet reaches the core. */
  readonly unread = new Fifo();
  /** When the core read one, for times that the router has yet to reach. */
  readonly reads = new Fifo();
  private lastRead = 0;

  advance(now: number): void {
    const { reads, unread } = this;
    for (; reads.length > 0 && reads.peek(0) <= now; reads.shift()) {
      this.lastRead = reads.peek(0);
      unread.shift();
    }
  }

  get nextRead(): number {
    return this.reads.length > 0 ? this.reads.peek(0) : NEVER;
  }

  /** Since when a buffer of this depth at the core has been full, with nothing read. It may lie ahead. */
  fullSince(depth: number): number {
    return this.unread.length < depth ? NEVER : Math.max(this.lastRead, this.unread.peek(0, depth - 1));
  }
}
