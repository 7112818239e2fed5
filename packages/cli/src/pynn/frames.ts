import { Packr } from "msgpackr";

const HEADER_BYTES = 4;

/** Plain maps, which Python's msgpack reads, and typed arrays as one extension value each. */
function createPackr(): Packr {
  return new Packr({ useRecords: false, variableMapSize: true, moreTypes: true, int64AsType: "number" });
}

/** Each message is its length, as a little-endian uint32, and then that many bytes of msgpack. */
export function createFrameWriter(output: NodeJS.WritableStream): (message: object) => Promise<void> {
  const packr = createPackr();
  return (message) => {
    const body = packr.pack(message);
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt32LE(body.length);
    return new Promise((resolve) => output.write(Buffer.concat([header, body]), () => resolve()));
  };
}

/** Joins the pieces of a message only once all are there, so that a long one takes linear time. */
export async function* readFrames(input: AsyncIterable<Buffer>): AsyncGenerator<unknown> {
  const packr = createPackr();
  let pieces: Buffer[] = [];
  let held = 0;
  let needed = HEADER_BYTES;
  for await (const piece of input) {
    pieces.push(piece);
    held += piece.length;
    if (held < needed) continue;
    let bytes = Buffer.concat(pieces);
    for (;;) {
      needed = HEADER_BYTES + (bytes.length < HEADER_BYTES ? 0 : bytes.readUInt32LE());
      if (bytes.length < needed) break;
      yield packr.unpack(bytes.subarray(HEADER_BYTES, needed));
      bytes = bytes.subarray(needed);
    }
    pieces = [bytes];
    held = bytes.length;
  }
}
