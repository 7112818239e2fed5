import { PassThrough, Readable } from "node:stream";
import { expect, it } from "vitest";
import { createFrameWriter, readFrames } from "./frames.ts";

it.for([1, 3, 1000])("reads messages back when they arrive %i bytes at a time", async (size) => {
  const messages = [{ id: 0, values: Float64Array.of(0.1, -Infinity) }, {}, { neurons: Uint32Array.of(7) }];
  const pipe = new PassThrough();
  await Promise.all(messages.map(createFrameWriter(pipe)));
  const bytes: Buffer = pipe.read();
  const pieces = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
    bytes.subarray(at * size, (at + 1) * size),
  );
  const read = [];
  for await (const message of readFrames(Readable.from(pieces))) read.push(message);
  expect(read).toEqual(messages);
});
