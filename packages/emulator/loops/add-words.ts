const FULL_ENTRY: u32 = 0xffff;
const GROUP_BYTES: usize = 32;

/**
 * Adds each word's weight to the 16-bit entry that its low half picks, saturating. `owners` gives each entry the address
 * of a double that counts saturations.
 */
export function add(start: usize, end: usize, entries: usize, owners: usize): void {
  let at = start;
  for (; at + GROUP_BYTES <= end; at += GROUP_BYTES) {
    // Saturation is rare, so a group is added with wrapping sums, and checked once.
    const sums = inline.always(addFour(at, entries)) | inline.always(addFour(at + 16, entries));
    if (sums > FULL_ENTRY) redo(at, at + GROUP_BYTES, entries, owners);
  }
  for (; at < end; at += 4)
    if (addWrapping(load<u32>(at), entries) > FULL_ENTRY) redo(at, at + 4, entries, owners);
}

/** Loading the words before any store lets their entries' cache misses overlap. */
function addFour(at: usize, entries: usize): u32 {
  const a = load<u32>(at);
  const b = load<u32>(at, 4);
  const c = load<u32>(at, 8);
  const d = load<u32>(at, 12);
  return (
    addWrapping(a, entries) | addWrapping(b, entries) | addWrapping(c, entries) | addWrapping(d, entries)
  );
}

function addWrapping(word: u32, entries: usize): u32 {
  const entry = entries + 2 * (word & 0xffff);
  const sum = u32(load<u16>(entry)) + (word >> 16);
  store<u16>(entry, sum);
  return sum;
}

/** Takes back words that were added with wrapping sums, and adds them as the board does. */
function redo(start: usize, end: usize, entries: usize, owners: usize): void {
  for (let at = start; at < end; at += 4) {
    const word = load<u32>(at);
    addWrapping((word & 0xffff) - (word & 0xffff0000), entries);
  }
  for (let at = start; at < end; at += 4) {
    const word = load<u32>(at);
    if (addWrapping(word, entries) <= FULL_ENTRY) continue;
    store<u16>(entries + 2 * (word & 0xffff), FULL_ENTRY);
    const count = load<usize>(owners + 4 * (word & 0xffff));
    store<f64>(count, load<f64>(count) + 1);
  }
}
