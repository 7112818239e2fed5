// SDP carries messages between the host, monitors and cores. Port 0 takes SCP: commands and their replies.

export interface Message {
  flags: number;
  tag: number;
  /** A port in the upper 3 bits and a core in the lower 5, or `ETHERNET`. */
  to: number;
  from: number;
  /** x in the upper byte and y in the lower. */
  toChip: number;
  fromChip: number;
  data: Uint8Array;
}

export const HEADER_BYTES = 8;
/** A command's code, sequence number and three arguments. */
const COMMAND_BYTES = 16;
export const BUFFER_BYTES = 256;
export const MOST_DATA = COMMAND_BYTES + BUFFER_BYTES;
export const WANTS_REPLY = 0x80;
export const NO_REPLY = 0x07;
export const ETHERNET = 0xff;
export const NO_TAG = 0xff;

export const Code = {
  version: 0,
  read: 2,
  write: 3,
  fill: 5,
  count: 15,
  linkRead: 17,
  linkWrite: 18,
  start: 19,
  neighbours: 20,
  copyAndStart: 21,
  signal: 22,
  floodData: 23,
  startAt: 24,
  leds: 25,
  ipTag: 26,
  allocate: 28,
  router: 29,
  info: 31,
  synchronise: 32,
  /** From a core: text for the host. */
  print: 64,
} as const;

export const Result = {
  done: 0x80,
  badLength: 0x81,
  badChecksum: 0x82,
  unknownCommand: 0x83,
  badArgument: 0x84,
  badPort: 0x85,
  timeOut: 0x86,
  noRoute: 0x87,
  badCore: 0x88,
  noBuffer: 0x8a,
  rejected: 0x8c,
  busy: 0x8d,
} as const;

export const chipAddress = ({ x, y }: { x: number; y: number }): number => (x << 8) | y;
export const coreOf = (end: number): number => end & 31;
export const portOf = (end: number): number => end >> 5;
export const viewOf = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** The bytes hold at least a header. */
export function decode(bytes: Uint8Array): Message {
  const view = viewOf(bytes);
  const [flags, tag, to, from] = view;
  const data = new Uint8Array(view.subarray(HEADER_BYTES));
  return { flags, tag, to, from, toChip: view.readUInt16LE(4), fromChip: view.readUInt16LE(6), data };
}

export function encode({ flags, tag, to, from, toChip, fromChip, data }: Message): Buffer {
  return Buffer.concat([
    Uint8Array.of(flags, tag, to, from, toChip, toChip >> 8, fromChip, fromChip >> 8),
    data,
  ]);
}

export interface Command {
  code: number;
  args: [number, number, number];
  data: Uint8Array;
}

/** None if the message is too short for one. */
export function commandOf({ data }: Message): Command | undefined {
  if (data.length < COMMAND_BYTES) return undefined;
  const view = viewOf(data);
  const args: Command["args"] = [view.readUInt32LE(4), view.readUInt32LE(8), view.readUInt32LE(12)];
  return { code: view.readUInt16LE(0), args, data: data.subarray(COMMAND_BYTES) };
}

export function wordBytes(...words: number[]): Uint8Array {
  return new Uint8Array(Uint32Array.from(words).buffer);
}

/** What a command gives: the bytes that follow a reply's sequence number, or the code of its failure. */
export type Answer = Uint8Array | number;
export const DONE = new Uint8Array(0);

/** None where the sender wants none. */
export function replyTo(request: Message, answer: Answer): Message | undefined {
  if (!(request.flags & WANTS_REPLY)) return undefined;
  const [result, body] = typeof answer === "number" ? [answer, DONE] : [Result.done, answer];
  const data = new Uint8Array(4 + body.length);
  data[0] = result;
  data.set(request.data.subarray(2, 4), 2);
  data.set(body, 4);
  const { flags, tag, to, from, toChip, fromChip } = request;
  return { flags: flags & ~WANTS_REPLY, tag, to: from, from: to, toChip: fromChip, fromChip: toChip, data };
}

/** As a destination: whichever chip has the message. */
export const THIS_CHIP = 0xffff;
