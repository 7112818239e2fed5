import type { Timing } from "./timing.ts";

// A packet is a header, a key and a payload. The header is as the registers show it: the control byte in bits 16-23,
// and in bits 24-26 the link by which it came, or 7 from a core of the chip.
export const HAS_PAYLOAD = 1 << 17;
export const CONTROL_BYTE = 0xff << 16;
export const FROM_CORE = 7;

export const Kind = { multicast: 0, pointToPoint: 1, nearestNeighbour: 2, fixedRoute: 3 } as const;

export const kindOf = (header: number): number => (header >> 22) & 3;
export const sourceOf = (header: number): number => (header >> 24) & 7;
export const withSource = (header: number, source: number): number =>
  (header & CONTROL_BYTE) | (source << 24);

/** No program sends or takes packets much faster than this many cycles each. */
const QUICKEST_PACKET = 20;

/**
 * How many packets may be on their way between a core and its router, each way. The two hear of each other a window
 * late, so the real buffer gains room for a window's packets.
 */
export function packetsInFlight({ window, coreBuffer }: Timing): number {
  return Math.ceil(window / QUICKEST_PACKET) + coreBuffer;
}

/** What passes between the chips and the fabric. */
export const Event = {
  /** From a core: a packet. To a core: the same. */
  packet: 0,
  /** From a core: it has read a packet. To a core: the router has taken one. */
  taken: 1,
  /** To a chip: its router gave up on a packet. In place of the core stand the outputs that it had left. */
  dump: 2,
  /** To a chip: whether its router is now blocked, in place of the core. */
  blocked: 3,
} as const;

export interface EventSink {
  add(
    event: number,
    chip: number,
    core: number,
    time: number,
    header?: number,
    key?: number,
    payload?: number,
  ): void;
}
