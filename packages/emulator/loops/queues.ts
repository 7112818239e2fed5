// Synaptic words that wait for their tick, in a queue for each tick of a wheel and each target.
import { add } from "./add-words";
import { keep, readLines } from "./cache";

/** Smaller chunks are read back from memory more slowly. */
const CHUNK_BYTES: usize = 16384;
/** Words are copied this many bytes at a time, so a copy may read and write beyond its end. */
const COPY_BYTES: usize = 32;

/** A piece of a queue. Its words follow it. */
@unmanaged
class Chunk {
  next: Chunk | null = null;
  end: usize = 0;

  get words(): usize {
    return changetype<usize>(this) + offsetof<Chunk>();
  }
}

/** The words that are due in one tick for one target: the 16-bit entries of one receptor in one bank. */
@unmanaged
class Bin {
  /** Where the queue goes on, and where its last chunk is full. */
  cursor: usize = 0;
  limit: usize = 0;
  first: Chunk | null = null;
  last: Chunk | null = null;
  /** The entries of this tick in a whole ring. They take the words that are not queued. */
  ring: usize = 0;
  /** By entry: the address of the count of its core's saturations. */
  owners: usize = 0;
  /** The bytes of entries in the one slot at `slot`; 0 where the cores read `ring` itself. */
  slotBytes: usize = 0;
  slot: usize = 0;
  hasSpilt: bool = false;
  /** Whether its queue has been added to the slot ahead of time, so that further words go straight there. */
  isOpen: bool = false;
}
const BIN: usize = 48;

let bins: usize = 0;
let wheelMask: u32 = 0;
let free: Chunk | null = null;
/** Chunks that have never been used, and so have cost no memory yet. */
let fresh: usize = 0;
let poolEnd: usize = 0;

export function binBytes(): usize {
  return BIN;
}

export function setQueues(binTable: usize, wheelSlots: u32, pool: usize, poolBytes: usize): void {
  bins = binTable;
  wheelMask = wheelSlots - 1;
  fresh = pool;
  poolEnd = pool + poolBytes;
}

function binAt(index: u32): Bin {
  return changetype<Bin>(bins + usize(index) * BIN);
}

export function setBin(index: u32, ring: usize, owners: usize, slot: usize, slotBytes: usize): void {
  const bin = binAt(index);
  bin.ring = ring;
  bin.owners = owners;
  bin.slot = slot;
  bin.slotBytes = slotBytes;
}

/** Queues a run of words. `index` is their bin for a spike in tick 0. */
export function enqueue(index: u32, tick: u32, from: usize, bytes: usize): void {
  const bin = binAt((index & ~wheelMask) | ((index + tick) & wheelMask));
  if (bin.cursor + bytes <= bin.limit || extend(bin)) {
    const to = bin.cursor;
    bin.cursor = to + bytes;
    let done: usize = 0;
    do {
      v128.store(to + done, v128.load(from + done));
      v128.store(to + done, v128.load(from + done, 16), 16);
      done += COPY_BYTES;
    } while (done < bytes);
  } else {
    add(from, from + bytes, bin.isOpen ? bin.slot : bin.ring, bin.owners);
  }
}

/** The same for `count` copies of one word, as a source with one synapse sends, if that takes no loop. */
export function enqueueCopies(index: u32, tick: u32, from: usize, count: u32): bool {
  const bin = binAt((index & ~wheelMask) | ((index + tick) & wheelMask));
  const bytes: usize = 4 * count;
  if (bytes > COPY_BYTES || bin.cursor + bytes > bin.limit) return false;
  const copies = v128.load32_splat(from);
  v128.store(bin.cursor, copies);
  v128.store(bin.cursor, copies, 16);
  bin.cursor += bytes;
  return true;
}

/** Gives a queue another chunk. Where there is none, the queue is emptied into the ring, which keeps the order. */
function extend(bin: Bin): bool {
  if (bin.slotBytes === 0 || bin.isOpen) return false;
  if (!free && fresh + CHUNK_BYTES <= poolEnd) {
    free = changetype<Chunk>(fresh);
    changetype<Chunk>(fresh).next = null;
    fresh += CHUNK_BYTES;
  } else if (!free) {
    spill(bin);
  }
  const chunk = free;
  if (!chunk) return false;
  free = chunk.next;
  chunk.next = null;
  const last = bin.last;
  if (last) {
    last.end = bin.cursor;
    last.next = chunk;
  } else {
    bin.first = chunk;
  }
  bin.last = chunk;
  bin.cursor = chunk.words;
  bin.limit = changetype<usize>(chunk) + CHUNK_BYTES - COPY_BYTES;
  return true;
}

/** Adds a queue's words to `entries`, and frees its chunks. */
function empty(bin: Bin, entries: usize): void {
  const last = bin.last;
  if (!last) return;
  last.end = bin.cursor;
  let chunk = bin.first;
  while (chunk) {
    keep(readLines(chunk.words, chunk.end));
    add(chunk.words, chunk.end, entries, bin.owners);
    chunk = chunk.next;
  }
  last.next = free;
  free = bin.first;
  bin.first = null;
  bin.last = null;
  bin.cursor = 0;
  bin.limit = 0;
}

/** Fills the slots of the first `targets` targets with what is due in `tick`. If this is `early`, more may come. */
export function arrive(tick: u32, targets: u32, early: bool): void {
  for (let target: u32 = 0; target < targets; target++) {
    const bin = binAt(target * (wheelMask + 1) + (tick & wheelMask));
    if (bin.hasSpilt) memory.copy(bin.slot, bin.ring, bin.slotBytes);
    forgetSpill(bin);
    empty(bin, bin.slot);
    bin.isOpen = early;
  }
}

function forgetSpill(bin: Bin): void {
  if (bin.hasSpilt) memory.fill(bin.ring, 0, bin.slotBytes);
  bin.hasSpilt = false;
}

/** Empties every queue into its ring, so that saturations are counted as early as the board counts them. */
export function spillAll(targets: u32): void {
  for (let index: u32 = 0; index < targets * (wheelMask + 1); index++)
    if (binAt(index).last) spill(binAt(index));
}

function spill(bin: Bin): void {
  bin.hasSpilt = true;
  empty(bin, bin.ring);
}

export function reset(targets: u32): void {
  spillAll(targets);
  for (let index: u32 = 0; index < targets * (wheelMask + 1); index++) {
    const bin = binAt(index);
    if (bin.isOpen) memory.fill(bin.slot, 0, bin.slotBytes);
    bin.isOpen = false;
    forgetSpill(bin);
  }
}
