import { FIRST_CORE_BIT, FIXED_ROUTE, ROUTE_BITS, TABLE_ENTRIES } from "../chip/router-memory.ts";
import { MULTICAST_TABLE } from "../chip/router-registers.ts";
import { ROUTER } from "../chip/system-bus.ts";
import { FreeList } from "./free-list.ts";
import type { Memory } from "./memory.ts";
import { Sv } from "./sark.ts";

// An entry of the table's copy, and of a table to load: two links of 16 bits, then route, key and mask.
const [OWNER, ROUTE, KEY, MASK, ENTRY_BYTES] = [2, 4, 8, 12, 16];
export const ROUTER_COPY_BYTES = ENTRY_BYTES * (TABLE_ENTRIES + 1);
const OWNED = 0x8000;
const UNUSED_ROUTE = 0xff000000;
/** Entry 0 is the monitor's own. */
const FIRST_ENTRY = 1;

/** The router's multicast table and fixed route, with the copy in SDRAM in which SARK allocates entries. */
export class Routes {
  private readonly memory: Memory;
  private readonly copy: number;
  private readonly monitor: number;
  private readonly usable: number;
  private readonly blocks: FreeList;

  constructor(memory: Memory, copy: number, monitor: number, entries: number) {
    this.memory = memory;
    this.copy = copy;
    this.monitor = monitor;
    this.usable = Math.min(entries, TABLE_ENTRIES - FIRST_ENTRY);
    this.blocks = new FreeList(
      {
        firstFree: () => memory.get(Sv.freeRoutes, 2),
        setFirstFree: (entry) => memory.set(Sv.freeRoutes, entry, 2),
        next: (entry) => memory.get(this.at(entry), 2),
        setNext: (entry, next) => memory.set(this.at(entry), next, 2),
        nextFree: (entry) => memory.get(this.at(entry) + OWNER, 2),
        setNextFree: (entry, free) => memory.set(this.at(entry) + OWNER, free, 2),
      },
      0,
    );
    this.clear(0, FIRST_ENTRY);
    this.reset();
  }

  private at(entry: number): number {
    return this.copy + ENTRY_BYTES * entry;
  }

  get largest(): number {
    return this.blocks.largest;
  }

  reset(): void {
    const end = FIRST_ENTRY + this.usable;
    this.clear(FIRST_ENTRY, TABLE_ENTRIES - FIRST_ENTRY);
    this.memory.set(Sv.freeRoutes, FIRST_ENTRY, 2);
    this.memory.set(this.at(FIRST_ENTRY), end);
    this.memory.set(this.at(end), 0);
    this.memory.set(this.at(TABLE_ENTRIES) + ROUTE, UNUSED_ROUTE);
  }

  clear(first: number, count: number): boolean {
    if (first + count > TABLE_ENTRIES) return false;
    for (let entry = first; entry < first + count; entry++) this.put(entry, UNUSED_ROUTE, 0xffffffff, 0);
    return true;
  }

  private put(entry: number, route: number, key: number, mask: number): void {
    for (const [index, word] of [route, key, mask].entries()) {
      this.memory.set(this.at(entry) + ROUTE + 4 * index, word);
      this.memory.set(
        ROUTER + MULTICAST_TABLE * (index + 1) + 4 * entry,
        index === 0 ? this.physical(word) : word,
      );
    }
  }

  /** Only the monitor's virtual number differs from its physical one. */
  private physical(route: number): number {
    const toMonitor = route & (1 << FIRST_CORE_BIT);
    return (route ^ toMonitor) | (toMonitor << this.monitor);
  }

  /** Each entry at `table` begins with its place, counted from `first`. With a count of 0, the first holds the count. */
  load(table: number, count: number, first: number, application: number): boolean {
    const { memory } = this;
    const entries = count || memory.get(table + OWNER, 2);
    if (entries > TABLE_ENTRIES) return false;
    for (let from = table; from < table + entries * ENTRY_BYTES; from += ENTRY_BYTES) {
      const entry = first + memory.get(from, 2);
      if (entry >= TABLE_ENTRIES) return false;
      this.put(entry, memory.get(from + ROUTE) & ROUTE_BITS, memory.get(from + KEY), memory.get(from + MASK));
      memory.set(this.at(entry) + OWNER, OWNED | application, 2);
    }
    return true;
  }

  set fixed(route: number) {
    this.memory.set(Sv.fixedRoute, route & ROUTE_BITS);
    this.memory.set(ROUTER + 4 * FIXED_ROUTE, this.physical(route & ROUTE_BITS));
  }

  get fixed(): number {
    return this.memory.get(Sv.fixedRoute);
  }

  /** The first entry, or 0. */
  allocate(count: number, application: number): number {
    const entry = count === 0 ? 0 : this.blocks.take(count);
    if (entry !== 0) this.memory.set(this.at(entry) + OWNER, OWNED | application, 2);
    return entry;
  }

  free(entry: number, clears: boolean): void {
    if (!this.blocks.used(FIRST_ENTRY).includes(entry)) return;
    if (clears) this.clear(entry, this.blocks.sizeOf(entry));
    this.blocks.give(entry);
  }

  /** Gives the number of blocks. */
  freeAll(application: number, clears: boolean): number {
    const own = this.blocks
      .used(FIRST_ENTRY)
      .filter((entry) => this.memory.get(this.at(entry) + OWNER, 1) === application);
    for (const entry of own) this.free(entry, clears);
    return own.length;
  }
}
