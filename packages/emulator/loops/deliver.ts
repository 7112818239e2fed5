// Static synapses under ideal timing. `src/synapses/due-rows.ts` drives it, and says why it works as it does.
import { add } from "./add-words";
import { KeyRows, LENGTH_BITS, LONGEST_ROW, LONGEST_RUN, RUN_BITS } from "./key-rows";

const CHUNK_BYTES: usize = 8192;
/** Words are copied this many bytes at a time, so a copy may read and write beyond its end. */
const COPY_BYTES: usize = 32;
const CACHE_LINE: usize = 64;
const PAIR: usize = 8;
/** Few enough keys for their words to stay in the cache until they are booked. */
const BATCH: usize = 32 * PAIR;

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
/** By kind of row: a vector of where its core's counters lie, its fetches, 0, and its SDRAM words. */
let charges: usize = 0;
let free: Chunk | null = null;
/** Chunks that have never been used, and so have cost no memory yet. */
let fresh: usize = 0;
let poolEnd: usize = 0;
/** Keeps the compiler from dropping loads whose only purpose is to fill the cache. */
export let lastRead: u32 = 0;

export function binBytes(): usize {
  return BIN;
}

export function setTables(
  binTable: usize,
  wheelSlots: u32,
  chargeTable: usize,
  pool: usize,
  poolBytes: usize,
): void {
  bins = binTable;
  wheelMask = wheelSlots - 1;
  charges = chargeTable;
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

/**
 * Takes in one tick's pairs of key and count, from `start` up to `end`, which it overwrites. `rowsAt` gives each key's
 * rows. With `counters` they are charged there.
 */
export function deliver(
  start: usize,
  end: usize,
  rowsAt: usize,
  tick: u32,
  counters: usize,
  isLarge: bool,
): void {
  let last = start;
  for (let at = start; at < end; at += PAIR) {
    const rows = load<usize>(rowsAt + 4 * load<u32>(at));
    store<u32>(last, load<u32>(at, 4), 4);
    store<usize>(last, rows);
    last += PAIR * u32(rows !== 0);
  }
  for (let first = start; first < last; first += BATCH) {
    const stop = min(last, first + BATCH);
    if (isLarge) anticipate(first, stop);
    for (let at = first; at < stop; at += PAIR) {
      for (let count = load<u32>(at, 4); count > 0; count--) {
        if (counters) charge(load<KeyRows>(at), counters);
        book(load<KeyRows>(at), tick);
      }
    }
  }
}

/**
 * Reads what some keys will need. WebAssembly cannot prefetch, but the loads of each sweep do not depend on each other,
 * so their waits for memory and for the page table overlap.
 */
function anticipate(start: usize, end: usize): void {
  let read: u32 = 0;
  for (let at = start; at < end; at += PAIR) read |= u32(load<KeyRows>(at).words);
  for (let at = start; at < end; at += PAIR) {
    const words = load<KeyRows>(at).words;
    const step = (load<KeyRows>(at).wordsEnd - words) / 4;
    read |= load<u32>(words) | load<u32>(words + step) | load<u32>(words + 2 * step);
    read |= load<u32>(words + 3 * step) | load<u32>(words + 4 * step);
  }
  for (let at = start; at < end; at += PAIR) {
    const key = load<KeyRows>(at);
    read |= readLines(key.rows, key.runs + key.runBytes) | readLines(key.words, key.wordsEnd);
  }
  lastRead = read;
}

function readLines(start: usize, end: usize): u32 {
  let read: u32 = 0;
  for (let at = start; at < end; at += CACHE_LINE) read |= load<u32>(at);
  return read;
}

/** Adds a key's rows to the counters of one tick. */
function charge(key: KeyRows, counters: usize): void {
  const table = charges;
  const notPlace = i32x4(0, -1, -1, -1);
  for (let at = key.rows, end = key.runs; at < end; at += 4) {
    const header = load<u32>(at);
    const kind = table + 16 * (header >> LENGTH_BITS);
    const own = counters + load<usize>(kind);
    const row = i32x4.replace_lane(v128.and(v128.load(kind), notPlace), 2, header & LONGEST_ROW);
    v128.store(own, i32x4.add(v128.load(own), row));
  }
}

/** Queues a key's words, their delays counted from `tick`. */
function book(key: KeyRows, tick: u32): void {
  const mask = wheelMask;
  let from = key.words;
  for (let at = key.runs, end = at + key.runBytes; at < end; at += 4) {
    const header = load<u32>(at);
    const bytes: usize = 4 * (header & (LONGEST_RUN - 1)) + 4;
    const index = header >> RUN_BITS;
    const bin = binAt((index & ~mask) | ((index + tick) & mask));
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
    from += bytes;
  }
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
    lastRead = readLines(chunk.words, chunk.end);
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
