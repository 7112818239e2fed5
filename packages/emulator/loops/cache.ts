// WebAssembly cannot prefetch, but loads that do not depend on each other overlap their waits for memory.

const CACHE_LINE: usize = 64;
export let lastRead: u32 = 0;

export function readLines(start: usize, end: usize): u32 {
  let read: u32 = 0;
  for (let at = start; at < end; at += CACHE_LINE) read |= load<u32>(at);
  return read;
}

/** Keeps the compiler from dropping loads whose only purpose is to fill the cache. */
export function keep(read: u32): void {
  lastRead ^= read;
}
