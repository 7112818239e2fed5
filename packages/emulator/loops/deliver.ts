// Static synapses under ideal timing. `src/synapses/due-rows.ts` drives it, and says why it works as it does.
import { keep, readLines } from "./cache";
import { KeyRows, LENGTH_BITS, LONGEST_ROW, LONGEST_RUN, RUN_BITS } from "./key-rows";
import { enqueue, enqueueCopies } from "./queues";

export { lastRead } from "./cache";
export { arrive, binBytes, reset, setBin, setQueues, spillAll } from "./queues";

const PAIR: usize = 8;
/** Few enough keys for their words to stay in the cache until they are booked. */
const BATCH: usize = 32 * PAIR;

/** By kind of row: a vector of where its core's counters lie, its fetches, 0, and its SDRAM words. */
let charges: usize = 0;

export function setCharges(table: usize): void {
  charges = table;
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
    if (isLarge && !isCompact(first, stop)) anticipate(first, stop);
    for (let at = first; at < stop; at += PAIR) {
      const key = load<KeyRows>(at);
      const count = load<u32>(at, 4);
      if (counters) charge(key, count, counters);
      if (
        key.wordsEnd - key.words === 4 &&
        enqueueCopies(load<u32>(key.runs) >> RUN_BITS, tick, key.words, count)
      )
        continue;
      for (let spike: u32 = 0; spike < count; spike++) book(key, tick);
    }
  }
}

/** Whether some keys' words lie within a page, where the host fetches ahead by itself. */
function isCompact(start: usize, end: usize): bool {
  return end - start === BATCH && load<KeyRows>(end - PAIR).wordsEnd - load<KeyRows>(start).words < 4096;
}

/** Reads what some keys will need: where their words are, then a line of each page, then all. */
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
  keep(read);
}

/** Adds a key's rows to the counters of one tick, for `count` spikes. */
function charge(key: KeyRows, count: u32, counters: usize): void {
  const table = charges;
  const notPlace = i32x4(0, -1, -1, -1);
  for (let at = key.rows, end = key.runs; at < end; at += 4) {
    const header = load<u32>(at);
    const kind = table + 16 * (header >> LENGTH_BITS);
    const own = counters + load<usize>(kind);
    const row = i32x4.replace_lane(v128.and(v128.load(kind), notPlace), 2, header & LONGEST_ROW);
    v128.store(own, i32x4.add(v128.load(own), i32x4.mul(row, i32x4.splat(count))));
  }
}

/** Queues a key's words, their delays counted from `tick`. */
function book(key: KeyRows, tick: u32): void {
  let from = key.words;
  for (let at = key.runs, end = at + key.runBytes; at < end; at += 4) {
    const header = load<u32>(at);
    const bytes: usize = 4 * (header & (LONGEST_RUN - 1)) + 4;
    enqueue(header >> RUN_BITS, tick, from, bytes);
    from += bytes;
  }
}
