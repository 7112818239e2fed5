// A router's registers and tables lie in memory that threads share. The chip's cores write them during a window, and the
// fabric reads them and counts between windows, so the two never meet. These are indices of words.

export const CONTROL = 0x00 / 4;
export const COUNTER_ENABLES = 0x2c / 4;
export const FIXED_ROUTE = 0x84 / 4;
export const FILTERS = 0x200 / 4;
export const COUNTERS = 0x300 / 4;
export const FILTER_COUNT = 16;
/** Not a register: it changes with every write to the multicast table. */
export const TABLE_VERSION = 0x340 / 4;

export const TABLE_ENTRIES = 1024;
export const ROUTES = 0x100;
export const KEYS = ROUTES + TABLE_ENTRIES;
export const MASKS = KEYS + TABLE_ENTRIES;
/** Eight chips to a word, at 3 bits each. Kept inverted against "no route", so that untouched memory says that. */
export const POINT_TO_POINT = MASKS + TABLE_ENTRIES;
export const POINT_TO_POINT_WORDS = 8192;
export const NO_ROUTES = 0xdb6db6;
export const ROUTER_WORDS = POINT_TO_POINT + POINT_TO_POINT_WORDS;

/** A route has a bit for each of the six links, and then one for each core. */
export const FIRST_CORE_BIT = 6;
export const ALL_LINKS = (1 << FIRST_CORE_BIT) - 1;
export const ROUTE_BITS = 0xffffff;

export function routerMemory(shared: SharedArrayBuffer, chip: number): Int32Array {
  return new Int32Array(shared, 4 * ROUTER_WORDS * chip, ROUTER_WORDS);
}
