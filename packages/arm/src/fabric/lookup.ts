import { oppositeLink } from "@vspin/machine";
import { FROM_CORE, Kind, kindOf, sourceOf } from "../chip/packet.ts";
import {
  ALL_LINKS,
  CONTROL,
  FIRST_CORE_BIT,
  FIXED_ROUTE,
  KEYS,
  MASKS,
  NO_ROUTES,
  POINT_TO_POINT,
  ROUTE_BITS,
  ROUTES,
  TABLE_ENTRIES,
  TABLE_VERSION,
} from "../chip/router-memory.ts";

/** Set beside a route that no entry gave. */
export const BY_DEFAULT = 1 << 24;
const NO_MATCH = -1;
const MOST_REMEMBERED = 1 << 17;
const DROP = 6;
const ALL_NEIGHBOURS = 6;
const TO_MONITOR = 7;

/** Finds a packet's outputs in a router's tables. */
export class Lookup {
  private readonly memory: Int32Array;
  private readonly remembered = new Map<number, number>();
  /** The entries that can match anything. */
  private live: number[] = [];
  private version = 0;

  constructor(memory: Int32Array) {
    this.memory = memory;
  }

  get monitorBit(): number {
    return 1 << (FIRST_CORE_BIT + ((this.memory[CONTROL] >> 8) & 31));
  }

  route(header: number, key: number): number {
    const source = sourceOf(header);
    switch (kindOf(header)) {
      case Kind.multicast: {
        const route = this.match(key);
        if (route !== NO_MATCH) return route;
        return BY_DEFAULT | (source >= FIRST_CORE_BIT ? this.monitorBit : 1 << oppositeLink(source));
      }
      case Kind.fixedRoute:
        return this.memory[FIXED_ROUTE] & ROUTE_BITS;
      case Kind.pointToPoint: {
        const word = this.memory[POINT_TO_POINT + ((key & 0xffff) >> 3)] ^ NO_ROUTES;
        const way = (word >> (3 * (key & 7))) & 7;
        return way === TO_MONITOR ? this.monitorBit : way === DROP ? 0 : 1 << way;
      }
      default: {
        const way = (header >> 18) & 7;
        if (source !== FROM_CORE || way === TO_MONITOR) return this.monitorBit;
        return way === ALL_NEIGHBOURS ? ALL_LINKS : 1 << way;
      }
    }
  }

  private match(key: number): number {
    const { memory, remembered } = this;
    if (this.version !== memory[TABLE_VERSION] || remembered.size >= MOST_REMEMBERED) {
      this.version = memory[TABLE_VERSION];
      remembered.clear();
      this.live = [...Array(TABLE_ENTRIES).keys()].filter(
        (entry) => !(memory[KEYS + entry] & ~memory[MASKS + entry]),
      );
    }
    let route = remembered.get(key);
    if (route === undefined) {
      const entry = this.live.find((index) => (key & memory[MASKS + index]) === memory[KEYS + index]);
      route = entry === undefined ? NO_MATCH : memory[ROUTES + entry] & ROUTE_BITS;
      remembered.set(key, route);
    }
    return route;
  }
}
