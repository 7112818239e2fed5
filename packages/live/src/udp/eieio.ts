// EIEIO, the board's format for events over UDP. Everything is little-endian. The header's 16 bits:
const KEY_PREFIX = 1 << 15;
/** With a key prefix, that it is the upper half. Without one, that the packet is a command. */
const FORMAT = 1 << 14;
const PAYLOAD_PREFIX = 1 << 13;
const PAYLOADS_ARE_TIMES = 1 << 12;
/** Keys and payloads have 32 bits, not 16. */
const WIDE = 1 << 11;
const PAIRS = 1 << 10;
const COUNT = 0xff;
const COMMAND_ID = 0x3fff;

/** The board's gatherer sends a packet whenever it has this many. */
const KEYS_PER_PACKET = 64;

export const COMMANDS = { database: 1, padding: 2, stop: 10, start: 11 } as const;

/** Prefixes are already ORed in. `payloads` is empty where the packet has none. */
export interface Events {
  keys: number[];
  payloads: number[];
  payloadsAreTimes: boolean;
}

export type Packet = Events | { command: number } | { malformed: string };

export function decodePacket(bytes: Buffer): Packet {
  if (bytes.length < 2) return { malformed: "it is shorter than an EIEIO header" };
  const header = bytes.readUInt16LE(0);
  const has = (flag: number): boolean => (header & flag) !== 0;
  if (has(FORMAT) && !has(KEY_PREFIX)) return { command: header & COMMAND_ID };

  const width = has(WIDE) ? 4 : 2;
  const count = header & COUNT;
  const prefixBytes = (has(KEY_PREFIX) ? 2 : 0) + (has(PAYLOAD_PREFIX) ? width : 0);
  const length = 2 + prefixBytes + count * width * (has(PAIRS) ? 2 : 1);
  // Senders with a buffer of fixed size pad it with zeros.
  if (bytes.length < length || bytes.subarray(length).some((byte) => byte !== 0)) {
    return { malformed: `it has ${bytes.length} bytes where its header calls for ${length}` };
  }

  let at = 2;
  const read = (size: number): number => {
    at += size;
    return bytes.readUIntLE(at - size, size);
  };
  const keyPrefix = has(KEY_PREFIX) ? read(2) << (has(FORMAT) ? 16 : 0) : 0;
  const payloadPrefix = has(PAYLOAD_PREFIX) ? read(width) : 0;
  const events: Events = { keys: [], payloads: [], payloadsAreTimes: has(PAYLOADS_ARE_TIMES) };
  for (let element = 0; element < count; element++) {
    events.keys.push((read(width) | keyPrefix) >>> 0);
    if (has(PAIRS)) events.payloads.push((read(width) | payloadPrefix) >>> 0);
    else if (has(PAYLOAD_PREFIX)) events.payloads.push(payloadPrefix);
  }
  return events;
}

/** As a board sends them by default: 32-bit keys, after the number of their tick as the payload prefix. */
export function encodeSpikes(tick: number, keys: number[]): Buffer[] {
  const packets: Buffer[] = [];
  for (let first = 0; first < keys.length; first += KEYS_PER_PACKET) {
    const count = Math.min(KEYS_PER_PACKET, keys.length - first);
    const bytes = Buffer.allocUnsafe(6 + 4 * count);
    bytes.writeUInt16LE(PAYLOAD_PREFIX | PAYLOADS_ARE_TIMES | WIDE | count, 0);
    bytes.writeUInt32LE(tick, 2);
    for (let i = 0; i < count; i++) bytes.writeUInt32LE(keys[first + i], 6 + 4 * i);
    packets.push(bytes);
  }
  return packets;
}

export function encodeCommand(id: number, text = ""): Buffer {
  const bytes = Buffer.from(`\0\0${text}`);
  bytes.writeUInt16LE(FORMAT | id, 0);
  return bytes;
}
