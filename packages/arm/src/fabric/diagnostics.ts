import { FROM_CORE, HAS_PAYLOAD, kindOf, sourceOf } from "../chip/packet.ts";
import { ALL_LINKS, COUNTER_ENABLES, COUNTERS, FILTERS, ROUTE_BITS } from "../chip/router-memory.ts";
import { BY_DEFAULT } from "./lookup.ts";

// A filter has a bit for each value of each property that it lets through, and one for each destination.
const NOT_EMERGENCY_ROUTED = 1 << 4;
const DEFAULT_ROUTED = 1 << 10;
const WITH_PAYLOAD = 1 << 12;
const LOCAL = 1 << 14;
const TO_DUMP = 1 << 16;
const TO_CORE = 1 << 17;
const TO_MONITOR = 1 << 18;
const FIRST_LINK = 19;

/** Counts a packet in each of a router's diagnostic counters whose filter it passes. `route` is where it did go. */
export function count(
  memory: Int32Array,
  header: number,
  route: number,
  monitorBit: number,
  isDumped: boolean,
): void {
  const properties =
    (1 << kindOf(header)) |
    NOT_EMERGENCY_ROUTED |
    (DEFAULT_ROUTED << (route & BY_DEFAULT ? 0 : 1)) |
    (WITH_PAYLOAD << (header & HAS_PAYLOAD ? 0 : 1)) |
    (LOCAL << (sourceOf(header) === FROM_CORE ? 0 : 1));
  const destinations =
    (isDumped ? TO_DUMP : 0) |
    (route & ROUTE_BITS & ~ALL_LINKS & ~monitorBit ? TO_CORE : 0) |
    (route & monitorBit ? TO_MONITOR : 0) |
    ((route & ALL_LINKS) << FIRST_LINK);
  for (let enabled = memory[COUNTER_ENABLES], index = 0; enabled !== 0; enabled >>>= 1, index++) {
    const filter = memory[FILTERS + index];
    if (enabled & 1 && (filter & properties) === properties && filter & destinations)
      memory[COUNTERS + index]++;
  }
}
