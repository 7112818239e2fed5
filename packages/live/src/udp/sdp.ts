// SDP wraps what is sent to the board's own port. Its 10 bytes are two zeros, flags, tag, the destination and
// the source as `port << 5 | core`, then the destination's y and x, and the source's.
const WRAPPER_BYTES = 10;
const NO_REPLY = 0x07;
/** The source of anything that came by Ethernet: port 7 of core 31. */
const ETHERNET = 0xff;

// SDP port 0 takes SCP commands: a 16-bit command and sequence number, then 32-bit arguments.
const IP_TAG_COMMAND = 26;
/** In an IP tag command's first argument: the operation is in bits 16-19, and the tag in the low half. */
const SET_TAG = 1;
const USE_SENDER = 1 << 30;
const OK = 0x80;

export const BOARD_PORT = 17893;

export type BoardMessage =
  /** EIEIO for a core. */
  | { x: number; y: number; p: number; data: Buffer }
  /** Asks that a tag's spikes go to the sender of this message. */
  | { tag: number; reply: Buffer }
  | { malformed: string };

function tagReply(request: Buffer, tag: number): Buffer {
  const reply = Buffer.alloc(WRAPPER_BYTES + 8);
  reply.set([NO_REPLY, request[3], ETHERNET, request[4], request[8], request[9], request[6], request[7]], 2);
  reply.writeUInt16LE(OK, WRAPPER_BYTES);
  reply.writeUInt16LE(request.readUInt16LE(WRAPPER_BYTES + 2), WRAPPER_BYTES + 2);
  reply.writeUInt32LE(tag, WRAPPER_BYTES + 4);
  return reply;
}

export function decodeBoardMessage(bytes: Buffer): BoardMessage {
  if (bytes.length < WRAPPER_BYTES) return { malformed: "it is shorter than an SDP header" };
  const data = bytes.subarray(WRAPPER_BYTES);
  if (bytes[4] >> 5 !== 0) return { x: bytes[7], y: bytes[6], p: bytes[4] & 31, data };
  const argument = data.length >= 8 && data.readUInt16LE(0) === IP_TAG_COMMAND ? data.readUInt32LE(4) : 0;
  if (((argument >> 16) & 15) !== SET_TAG || (argument & USE_SENDER) === 0) {
    return { malformed: "the only SCP command served is the one that points an IP tag at its sender" };
  }
  const tag = argument & 0xffff;
  return { tag, reply: tagReply(bytes, tag) };
}
