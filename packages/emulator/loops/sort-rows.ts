// Synapses are drawn target by target, and needed key by key. `src/synapses/row-sorter.ts` drives these loops, which
// spread them over buckets of source neurons, and then sort one bucket at a time while it is in the cache.
import { KeyRows, LENGTH_BITS, LONGEST_ROW, LONGEST_RUN, RUN_BITS } from "./key-rows";
import { WHOLE } from "./whole";

/** How the words of one kind of row are rewritten, and into which bins they go. */
@unmanaged
class Kind {
  localCore: u32 = 0;
  firstBin: u32 = 0;
  slotShift: u32 = 0;
  slotMask: u32 = 0;
  kept: u32 = 0;
  offset: u32 = 0;
}

/** A word on its way. `group` is first its row's kind and then its bin. */
@unmanaged
class Pair {
  word: u32 = 0;
  group: u32 = 0;
}
const PAIR: usize = offsetof<Pair>();

let kinds: usize = 0;
let wheelMask: u32 = 0;
/** By bin, all 0 between keys; and room for a list of them. */
let binCounts: usize = 0;
let seenBins: usize = 0;

let words: usize = 0;
/** A 16-bit tag beside each word tells the keys of a bucket apart: the delay stage, then the source's low bits. */
let tags: usize = 0;
let bucketBits: u32 = 0;

export function kindBytes(): usize {
  return offsetof<Kind>();
}

export function setTables(kindTable: usize, wheelSlots: u32, counts: usize, seen: usize): void {
  kinds = kindTable;
  wheelMask = wheelSlots - 1;
  binCounts = counts;
  seenBins = seen;
}

function kindAt(index: u32): Kind {
  return changetype<Kind>(kinds + index * offsetof<Kind>());
}

// biome-ignore format: one line for what a row is, and one for what becomes of its words
export function setKind(
  index: u32, localCore: u32,
  firstBin: u32, slotShift: u32, slots: u32, kept: u32, offset: u32,
): void {
  const kind = kindAt(index);
  kind.localCore = localCore;
  kind.firstBin = firstBin;
  kind.slotShift = slotShift;
  kind.slotMask = slots - 1;
  kind.kept = kept;
  kind.offset = offset;
}

export function startPopulation(wordRoom: usize, tagRoom: usize, bits: u32): void {
  words = wordRoom;
  tags = tagRoom;
  bucketBits = bits;
}

/**
 * Appends the synapses onto one neuron to their buckets, whose next places are at `cursors`.
 * `byDelay` holds the stage in the high half of each entry, and the word's delay and type fields in the low half.
 */
// biome-ignore format: one line for the synapses, and one for where they go
export function spread(
  sources: usize, weights: usize, ticks: usize, count: u32, neuron: u32,
  byDelay: usize, cursors: usize,
): void {
  const bits = bucketBits;
  const wordRoom = words;
  const tagRoom = tags;
  const lowBits: u32 = (1 << bits) - 1;
  for (let at: usize = 0; at < 4 * count; at += 4) {
    const source = load<u32>(sources + at);
    const delay = load<u32>(byDelay + 4 * load<u32>(ticks + at));
    const weight = u32(reinterpret<u64>(load<f64>(weights + 2 * at) + WHOLE));
    const cursor = cursors + 4 * (source >> bits);
    const place = load<u32>(cursor);
    store<u32>(cursor, place + 1);
    store<u32>(wordRoom + 4 * place, (weight << 16) | (delay & 0xffff) | neuron);
    store<u16>(tagRoom + 2 * place, ((delay >> 16) << bits) | (source & lowBits));
  }
}

/** Leaves at `places`, for each of `tagCount` tags, where among the pairs its words from `start` to `end` begin. */
export function placeTags(start: u32, end: u32, tagCount: u32, places: usize, pairs: usize): void {
  memory.fill(places, 0, 4 * tagCount);
  for (let at = tags + 2 * start, last = tags + 2 * end; at < last; at += 2) {
    const count = places + 4 * usize(load<u16>(at));
    store<u32>(count, load<u32>(count) + 1);
  }
  for (let at = places, next = pairs; at < places + 4 * tagCount; at += 4) {
    const count = load<u32>(at);
    store<usize>(at, next);
    next += PAIR * count;
  }
}

/**
 * Moves a bucket's words to their places. Where each block's words end is at `ends`, then `stride` bytes on, and so
 * forth. The kinds of the blocks' direct rows start at `firstKind`, and those of their delayed rows follow.
 */
export function sortByTag(
  start: u32,
  ends: usize,
  stride: u32,
  blocks: u32,
  firstKind: u32,
  places: usize,
): void {
  const firstDelayed: u32 = 1 << bucketBits;
  const wordRoom = words;
  const tagRoom = tags;
  for (let block: u32 = 0, at = start; block < blocks; block++) {
    for (const end = load<u32>(ends + block * stride); at < end; at++) {
      const tag: u32 = load<u16>(tagRoom + 2 * at);
      const pair = load<Pair>(places + 4 * tag);
      store<usize>(places + 4 * tag, changetype<usize>(pair) + PAIR);
      pair.word = load<u32>(wordRoom + 4 * at);
      pair.group = firstKind + block + select<u32>(0, blocks, tag < firstDelayed);
    }
  }
}

/** Writes the headers of a key's rows. Bits of a group above those of a kind part two copies of one row. */
export function listRows(start: usize, end: usize, key: KeyRows): void {
  let header: u32 = 0;
  let lastGroup: u32 = u32.MAX_VALUE;
  let to = key.rows - 4;
  for (let at = start; at < end; at += PAIR) {
    const group = changetype<Pair>(at).group;
    const isNew = u32(group !== lastGroup) | u32((header & LONGEST_ROW) === LONGEST_ROW);
    header = select<u32>(group << LENGTH_BITS, header, isNew) + 1;
    to += 4 * isNew;
    store<u32>(to, header);
    lastGroup = group;
  }
  key.rowBytes = to + 4 - key.rows;
}

/** Whether each of the rows' cores has a 1 among the bytes at `copies`. */
export function reachesEachOnce(key: KeyRows, copies: usize): bool {
  for (let at = key.rows, end = key.runs; at < end; at += 4) {
    if (load<u8>(copies + kindAt(load<u32>(at) >> LENGTH_BITS).localCore) !== 1) return false;
  }
  return true;
}

/** After `listRows`: writes the words at `into`, run by run, and the runs' headers. Returns where those end. */
export function sortIntoRuns(start: usize, end: usize, key: KeyRows, into: usize): usize {
  const seenEnd = countBins(start, end);
  const counts = binCounts;
  let run = key.runs;
  let next = into;
  for (let at = seenBins; at < seenEnd; at += 4) {
    const bin = load<u32>(at);
    let left = load<u32>(counts + 4 * bin);
    store<usize>(counts + 4 * bin, next);
    next += 4 * left;
    for (; left > 0; left -= min(left, LONGEST_RUN), run += 4)
      store<u32>(run, (bin << RUN_BITS) | (min(left, LONGEST_RUN) - 1));
  }
  for (let at = start; at < end; at += PAIR) {
    const cursor = counts + 4 * changetype<Pair>(at).group;
    const place = load<usize>(cursor);
    store<usize>(cursor, place + 4);
    store<u32>(place, changetype<Pair>(at).word);
  }
  for (let at = seenBins; at < seenEnd; at += 4) store<u32>(counts + 4 * load<u32>(at), 0);
  key.words = into;
  key.wordsEnd = next;
  key.runBytes = run - key.runs;
  return run;
}

/** Rewrites the pairs, counts them by bin, and returns the end of the list of bins that have any. */
function countBins(start: usize, end: usize): usize {
  const counts = binCounts;
  const mask = wheelMask;
  let seen = seenBins;
  for (let at = start; at < end; at += PAIR) {
    const pair = changetype<Pair>(at);
    const kind = kindAt(pair.group & (u32.MAX_VALUE >> LENGTH_BITS));
    const word = pair.word;
    // A delay field of 0 is the whole ring.
    const delay = (((word >> kind.slotShift) - 1) & kind.slotMask) + 1;
    const bin = kind.firstBin + (delay & mask);
    pair.word = (word & kind.kept) + kind.offset;
    pair.group = bin;
    const count = load<u32>(counts + 4 * bin);
    store<u32>(counts + 4 * bin, count + 1);
    // Kept only for a bin's first word; a branch here would be mispredicted too often.
    store<u32>(seen, bin);
    seen += 4 * u32(count === 0);
  }
  return seen;
}
