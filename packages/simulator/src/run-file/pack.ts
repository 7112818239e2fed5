import { Packr } from "msgpackr/pack";

/** Plain msgpack, with none of msgpackr's extensions, so that any language can read it. */
export const packr = new Packr({ useRecords: false, variableMapSize: true, int64AsType: "number" });

const NUMBERS_PER_PIECE = 2 ** 16;
const BLOCK_BYTES = 2 ** 20;
const MARKS = { array: { fixed: 0x90, wide: 0xdc }, map: { fixed: 0x80, wide: 0xde } };

/** What precedes a list's or a map's members. */
function headOf(kind: keyof typeof MARKS, length: number): Buffer {
  const { fixed, wide } = MARKS[kind];
  if (length < 16) return Buffer.of(fixed + length);
  const bytes = length < 2 ** 16 ? 2 : 4;
  const head = Buffer.alloc(1 + bytes, bytes === 2 ? wide : wide + 1);
  head.writeUIntBE(length, 1, bytes);
  return head;
}

/** Typed arrays become lists, which msgpack has, and undefined fields, which it has not, are left out. */
function* plainPieces(value: unknown): Generator<Uint8Array> {
  if (ArrayBuffer.isView(value)) {
    const numbers = value as Float64Array;
    yield headOf("array", numbers.length);
    for (let first = 0; first < numbers.length; first += NUMBERS_PER_PIECE) {
      const list = new Array<number>(Math.min(NUMBERS_PER_PIECE, numbers.length - first));
      for (let i = 0; i < list.length; i++) list[i] = numbers[first + i];
      yield packr.pack(list).subarray(headOf("array", list.length).length);
    }
  } else if (Array.isArray(value)) {
    yield headOf("array", value.length);
    for (const member of value) yield* plainPieces(member);
  } else if (typeof value === "object" && value !== null) {
    const present = Object.entries(value).filter(([, member]) => member !== undefined);
    yield headOf("map", present.length);
    for (const member of present.flat()) yield* plainPieces(member);
  } else {
    yield packr.pack(value);
  }
}

/** A frame's msgpack, in blocks. Its `network` may hold lists that are too long to copy, so that is packed in pieces. */
export function* packedBlocks(frame: unknown): Generator<Uint8Array> {
  const { network, ...rest } = (frame ?? {}) as { network?: unknown };
  if (network === undefined) return yield packr.pack(frame);
  const fields = Object.keys(rest).length;
  const others = packr.pack(rest).subarray(headOf("map", fields).length);
  let pieces = [headOf("map", fields + 1), others, packr.pack("network")] as Uint8Array[];
  let bytes = 0;
  for (const piece of plainPieces(network)) {
    pieces.push(piece);
    bytes += piece.length;
    if (bytes < BLOCK_BYTES) continue;
    yield Buffer.concat(pieces);
    [pieces, bytes] = [[], 0];
  }
  yield Buffer.concat(pieces);
}
